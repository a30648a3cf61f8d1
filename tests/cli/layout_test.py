"""The check on the order of folders."""
import subprocess
import sys
import unittest

from support import ROOT, Case


class Includes(Case):
    def faults(self, path, header):
        for name, text in (("docs/architecture.md", (ROOT / "docs/architecture.md").read_text()), (path, f'#include "{header}"\n')):
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            self.file(name, text)
        done = subprocess.run([sys.executable, ROOT / "scripts/check_includes.py", self.folder], capture_output=True, text=True)
        (self.folder / path).unlink()
        self.assertEqual(done.returncode, bool(done.stderr))
        return done.stderr

    def test_an_include_against_the_order_is_named(self):
        for path, header in (("core/a.c", "streams/item.h"), ("frontends/new/a.y", "machine/engine.h"),
                             ("machine/new/a.c", "frontends/language.h"), ("machine/lazy/a.c", "machine/sharing/graph.h"),
                             ("cli/a.c", "base/context.h"), ("base/a.c", "../core/term.h")):
            self.assertRegex(self.faults(path, header), f"^{path}:1: .* may not include {header}")
        self.assertIn("has no row", self.faults("stray/a.c", "base/context.h"))

    def test_a_new_language_or_engine_needs_no_row(self):
        self.assertEqual(self.faults("frontends/new/a.c", "frontends/syntax/script.h"), "")
        self.assertEqual(self.faults("machine/new/part/a.c", "core/term.h"), "")


unittest.main()
