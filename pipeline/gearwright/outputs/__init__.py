"""Private. Each module here is one kind of file for an entry's parts, and is found without being listed.

It has ``SETTINGS``, the schemas of its keys under ``export``, and ``files(assembly, export)``, which yields names and
bytes, and any ``Remark``. It may also have:

- ``refusals(keys, export)``: why a pair's spec does not do for it;
- ``prepare(export)``, which raises ``RunError`` before anything runs if it cannot work here;
- ``refuse_too_large(assembly, export)``, which raises ``TooFineError`` before any file is made;
- ``delivered(export)``: for ``diff``, the kinds of file that it writes, each with the settings that shape it;
- ``seconds(keys, export)``: about how long its files take for a pair;
- ``libraries(export)``: the packages whose versions its bytes depend on, beside those of every run.

``validate`` imports it, so it imports numerical libraries only inside its functions.
"""
