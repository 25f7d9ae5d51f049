"""Bringing files into the open project, by way of a preview."""

from greenlogistics_app.ui.importing.commands import choose_and_import, import_files, save_template

__all__ = ["choose_and_import", "import_files", "save_template"]
