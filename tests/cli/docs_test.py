"""Runs the commands that the README and the manual show with their output."""
import os
import re
import subprocess
import sys
import unittest

from support import BUILD, LAMSTAR, PATIENCE, ROOT, Case

PYTHON = f"{os.environ.get('LAMSTAR_PRELOAD', '')} PYTHONPATH={BUILD}/python {sys.executable} -B"


class Docs(Case):
    def test_each_command_prints_what_is_shown(self):
        count = 0
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL):
                for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
                    count += 1
                    with self.subTest(page=page.name, command=command):
                        script = re.sub("build/lamstar|scripts/run", LAMSTAR, command)
                        script = script.replace("PYTHONPATH=build/python python3", PYTHON)
                        found = subprocess.check_output(script, shell=True, cwd=ROOT, text=True,
                                                        timeout=PATIENCE)
                        self.assertEqual(found, shown)
        self.assertGreater(count, 10)

    def test_each_link_leads_to_a_file_and_a_heading(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
            for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                        self.assertIn(anchor, [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings])


unittest.main()
