"""Writes the files of a run.

To add a file format for parts, add a module or folder here that has ``SETTINGS``: the schemas of its keys under
``export``. It is found without being listed. The modules without ``SETTINGS`` write the run's tables, plots and report.

A format also has ``files(assembly, export)``, which yields (name, bytes) and any ``Remark``. It may have:

- ``refusals(keys, export)``, which returns the reasons why a pair's spec is not enough for this format;
- ``prepare(export)``, which raises ``RunError`` before anything runs if the format cannot work on this machine;
- ``refuse_too_large(assembly, export)``, which raises ``TooFineError`` before any file is made;
- ``file_kinds(export)``, which tells ``diff`` the kinds of file that it writes, each with the settings that shape it;
- ``seconds(keys, export)``, which estimates how long a pair's files take;
- ``libraries(export)``, which names the packages that its bytes depend on, besides those of every run.

``validate`` imports every top-level module here, and must stay quick. So they import NumPy and the writers' libraries
only inside their functions.
"""
