"""Zarr arrays stored as Splaypix: `zarr.open(..., compressor=Splaypix())`. It needs numcodecs."""

from ._numcodecs import Splaypix

__all__ = ["Splaypix"]
