"""New, Open and Save, and all that keeps work from being lost."""

from greenlogistics_app.ui.project_files.commands import ProjectFiles

__all__ = ["ProjectFiles"]
