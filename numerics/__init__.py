"""Certified numbers for contingency tables: every digit returned is right, or the call refuses.

The public names are listed in `__init__.pyi`. Each is imported when first used, so a simple test never loads NumPy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
