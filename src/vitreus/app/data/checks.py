"""Trying every analysis on a table. That takes seconds, so it is done behind the page, for the table in view."""

from __future__ import annotations

import json
import os
import threading
from typing import Any

from vitreus.app.data.tables import Tables
from vitreus.core.declarations.spelling import Voice
from vitreus.core.errors import explain
from vitreus.study.inspection import SheetAccount, inspect_for


class Checks:
    """`finished` counts the checks that have ended. One that is no longer wanted when its turn comes is skipped."""

    def __init__(self) -> None:
        self.finished = 0
        self._lock = threading.Lock()
        self._wanted: tuple[str, Tables, Any] | None = None
        self._busy = False
        self._accounts: dict[str, SheetAccount | str] = {}

    def account(self, tables: Tables, value: Any) -> SheetAccount | str | None:
        """What came of it, or why it cannot be read; or None, and then it is begun."""
        key = json.dumps([value, str(tables.files.folder), tables.files.stamps], default=str)
        with self._lock:
            if key in self._accounts:
                return self._accounts[key]
            self._wanted = key, tables, tables.source(value)
            if not self._busy:
                self._busy = True
                threading.Thread(target=self._work, daemon=True).start()
        return None

    def _work(self) -> None:
        while True:
            with self._lock:
                if self._wanted is None or self._wanted[0] in self._accounts:
                    self._wanted, self._busy = None, False
                    return
                key, tables, source = self._wanted
            try:
                with tables.files.reading():
                    account: SheetAccount | str = inspect_for(source, Voice("app")).sheets[0]
            except Exception as error:
                account = explain(error).replace(f"{tables.files.folder}{os.sep}", "")
            with self._lock:
                self._accounts = dict([*list(self._accounts.items())[-30:], (key, account)])
                self.finished += 1
