"""Interactive views for Jupyter. Each shows a still picture where there is no kernel."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
