"""Cheng, Liou, Aston and Tsai (2008), Information identities and testing hypotheses, Statistica Sinica 18, 535–558."""

SOURCE = "Cheng, Liou, Aston and Tsai (2008)"
