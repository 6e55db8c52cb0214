"""Reports: one model of a document (`document`), what fills it, and its renderers.

The public names are listed in `__init__.pyi`. Each is imported when first used, so a chart never loads SymPy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
