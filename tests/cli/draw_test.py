"""Pictures, as Graphviz and a browser read them."""
import html
import json
import os
import re
import shutil
import subprocess
import unittest
from collections import Counter
from xml.etree import ElementTree

from support import OMEGA, PATIENCE, ROOT, SANITIZED, Case, lamstar, stats_of

DELTA_I = r"(\x.x x) (\x.x)"
NASTY = r"""</script><img src=x onerror=alert(1)>"\N &amp; ' é"""
NASTY_STREAM = f"terminal 0+ {json.dumps(NASTY, ensure_ascii=False)}\n0+ <- 1+ p\n"

# Added to a page, it presses each button and notes what is then shown.
PROBE = """<script>
const seen = [], texts = selector => [...document.querySelectorAll(selector)].map(node => node.textContent);
const look = () => seen.push({caption: texts("#caption")[0], units: texts("h2"), titles: texts("h3").map(t => t.split(" ")[0]),
  current: texts("li.current"), residuals: texts("li.new"), labels: texts("#picture text"), images: texts("img").length,
  edges: texts("#picture .edge:not(.later)").length, inView: [...document.querySelectorAll(".edge.current polygon")].map(head => {
    const box = head.getBoundingClientRect(), view = document.getElementById("picture").getBoundingClientRect();
    return box.left >= view.left && box.right <= view.right && box.top >= view.top && box.bottom <= view.bottom; }),
  fills: [...new Set([...document.querySelectorAll("#picture .node ellipse")].map(node => node.getAttribute("fill")))]});
look();
for (const id of ["next", "last", "back", "first"]) { document.getElementById(id).click(); look(); }
document.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"})); look();
document.body.replaceChildren(Object.assign(document.createElement("pre"), {textContent: JSON.stringify(seen)}));
</script>"""


class Pictures(Case):
    def labels(self, *arguments, **options):
        """The texts of the nodes, and of all else."""
        svg = ElementTree.fromstring(self.output("draw", "--format=svg", *arguments, **options))
        nodes = [text.text for text in svg.findall(".//{*}g[@class='node']/{*}text")]
        return Counter(nodes), [text.text for text in svg.findall(".//{*}text")]

    def frames(self, *arguments, **options):
        return json.loads(self.output("draw", "--format=json", *arguments, **options))["frames"]

    def test_each_graph_is_drawn_at_its_start_and_its_end(self):
        for arguments, start, end in (
                (["-e", r"\f.f (f a)", "--engine=sharing"], {"λ": 1, "@": 2, "a": 1}, {"λ": 1, "@": 2, "a": 1}),
                (["-e", DELTA_I, "--engine=net"], {"Lam": 2, "App": 2, "Fan": 1}, {"Lam": 0, "λ": 1}),
                (["-e", DELTA_I, "--engine=token"], {"⅋": 2, "!": 2, "⊗": 2, "Cut": 2}, {"⅋": 1, "⊗": 0, "Cut": 0}),
                ([ROOT / "examples/addition.in"], {"add": 1, "S": 1, "Z": 2}, {"add": 0, "S": 1, "Z": 1})):
            for step, expected in (("start", start), ("end", end)):
                found = self.labels(*arguments, "--step", step)[0]
                self.assertEqual({name: found[name] for name in expected}, expected, arguments)

    def test_a_run_has_a_frame_for_each_step_and_ends_in_its_result(self):
        for arguments in (["-e", "2 2", "--engine=sharing"], ["-e", DELTA_I, "--engine=net"], ["-e", DELTA_I, "--engine=token"],
                          ["-e", DELTA_I, "--order=name"], [ROOT / "examples/addition.in"],
                          ["--lang=bohm", "--engine=sharing", "-e", r"(rec f = \n.if n < 1 then nil else [n | (f n-1)] 2)"]):
            _, out, err = lamstar("run", "--stats=json", *arguments)
            frames = self.frames(*arguments)
            steps = [frame["step"] for frame in frames]
            self.assertEqual(steps, list(range(len(steps))))
            self.assertAlmostEqual(steps[-1], stats_of(err)["steps"], delta=7 if "--engine=sharing" in arguments else 2 if "--engine=net" in arguments else 0)
            self.assertEqual((frames[-1]["printed"], frames[-1]["ended"]), (out.strip(), True))
            self.assertEqual(self.frames(*arguments, "--step=2", "--frames=1"), frames[2:3])
            subprocess.run(["dot", "-Tcanon"], input="".join(frame["dot"] for frame in frames).encode(), check=True,
                           stdout=subprocess.DEVNULL)

    def test_a_variable_that_is_still_to_be_read_points_at_its_lambda(self):
        for frame in self.frames("-e", r"\f.f a (\x y.(\z.z z) (f x y))", "--engine=sharing"):
            lambdas = re.findall(r'^(\d+) \[.*label="λ"', frame["dot"], re.M)
            self.assertLessEqual(set(re.findall(r"-> (\d+) \[dir=forward", frame["dot"])), set(lambdas))

    def test_each_action_goes_from_c_through_s_to_d(self):
        def panel(frame, title):
            return Counter(entry["text"] for one in frame["panels"] if one["title"] == title for entry in one["entries"]
                           if entry["text"] != "0")

        dump = self.folder / "run.dump"
        self.output("run", "-e", DELTA_I, "--dump", dump)
        edges = self.output("stream", "cat", dump, "--text").count("<-")
        for options in ([], ["--strategy=full"], ["--units=3", "--placement=round-robin"], ["--units=2", "--mode=sync"]):
            frames = self.frames("-e", DELTA_I, *options)
            for before, after in zip(frames, frames[1:]):
                self.assertEqual(panel(before, "C") + panel(after, "Residuals"), panel(after, "C") + panel(after, "S"))
                self.assertEqual(panel(before, "D") + panel(after, "S"), panel(after, "D"))
            self.assertEqual((panel(frames[-1], "D").total(), panel(frames[-1], "C")), (edges, Counter()))
        self.assertEqual(self.output("draw", dump).count("->"), edges + 1)
        self.assertEqual(self.output("draw", dump, "--step=3").count("->"), 3 + 1)

    def test_under_needed_what_is_dropped_is_still_pending_at_the_end(self):
        last = self.frames("-e", f"(\\x.a) ({OMEGA})", "--strategy=needed")[-1]
        self.assertTrue(next(panel for panel in last["panels"] if panel["title"] == "C")["entries"])

    def test_a_tree_has_the_names_of_its_term(self):
        self.assertEqual(self.labels("--tree", "-e", r"let i = \x.x in i 2 y")[0],
                         Counter({"let i": 1, "λx": 1, "x": 1, "@": 2, "i": 1, "2": 1, "y": 1}))

    def test_a_page_is_small_and_has_its_source_and_result(self):
        page = self.output("draw", "--prelude", "-e", "plus 2 3", "--format=html")
        self.assertLess(len(page), 10**6)
        self.assertRegex(page, r">plus 2 3<.*>\\x.\\y.x \(x \(x \(x \(x y\)\)\)\)\s*<")

    def test_names_stay_text(self):
        self.assertIn(NASTY, self.labels("--stream", stdin=NASTY_STREAM)[1])
        self.assertNotIn("</script><img", self.output("draw", "--stream", "--format=html", stdin=NASTY_STREAM))
        self.assertIn("</script>", self.frames("--stream", stdin=NASTY_STREAM)[0]["dot"])

    def test_what_cannot_be_drawn_is_said(self):
        self.assertFails(2, "but not of lazy", "draw", "-e", "a", "--engine=lazy")
        self.assertFails(2, "ends in .dot", "draw", "-e", "a", "-o", self.folder / "a.png")
        self.assertFails(3, "raise --max-size", "draw", "-e", OMEGA, "--step=end")
        self.assertFails(3, "raise --max-steps", "draw", "-e", OMEGA, "--step=end", "--engine=sharing", "--max-steps=999")
        self.assertFails(1, "install graphviz", "draw", "-e", "a", "--format=svg", env={"PATH": str(self.folder)})


@unittest.skipIf(SANITIZED or not shutil.which("chromium"), "it needs Chromium, and the page is the same in any build")
class Page(Case):
    def browse(self, *arguments, fragment="", **options):
        page = self.folder / "run.html"
        self.output("draw", *arguments, "-o", page, **options)
        self.assertNotRegex(page.read_text(), r'(src|href)="')
        page.write_text(page.read_text().replace("</body>", PROBE))
        document = subprocess.run(
            ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", f"--user-data-dir={self.folder / 'profile'}",
             *["--no-sandbox"] * (os.geteuid() == 0), "--dump-dom", page.as_uri() + fragment],
            capture_output=True, text=True, timeout=PATIENCE, check=True).stdout
        return json.loads(html.unescape(re.search("<pre>(.*)</pre>", document)[1]))

    def test_the_buttons_step_through_a_run_on_two_units(self):
        options = ["-e", DELTA_I, "--units=2", "--placement=round-robin"]
        seen = self.browse(*options, fragment="#6")
        frames = json.loads(self.output("draw", "--format=json", *options))["frames"]
        at = next(index for index, frame in enumerate(frames) if frame["step"] >= 6)
        for look, frame in zip(seen, (frames[i] for i in (at, at + 1, -1, -2, 0, 1)), strict=True):
            entries = [entry for panel in frame["panels"] for entry in panel["entries"]]
            self.assertEqual(look["caption"], f"stream, step {frame['step']}" + ", the end" * frame["ended"])
            self.assertEqual((look["units"], look["titles"]), (["Unit 1", "Unit 2"], ["S", "E", "Residuals", "C", "D"] * 2))
            self.assertEqual(look["current"], [entry["text"] for entry in entries if entry["mark"] == "current"])
            self.assertEqual(look["residuals"], [entry["text"] for entry in entries if entry["mark"] == "new"])
        self.assertTrue(seen[1]["current"] and seen[1]["residuals"])
        self.assertEqual(len(set(seen[2]["fills"]) - {"none"}), 2)

    def test_each_step_shows_its_own_edges_with_the_active_one_in_view(self):
        options = ["--prelude", "-e", "plus 2 3"]
        seen = self.browse(*options, fragment="#60")
        frames = json.loads(self.output("draw", "--format=json", *options))["frames"]
        self.assertEqual([look["edges"] for look in seen], [frames[i]["dot"].count(" -> ") for i in (60, 61, -1, -2, 0, 1)])
        self.assertEqual([look["inView"] for look in seen], [[True]] * 4 + [[], [True]])

    def test_a_name_is_shown_as_it_is(self):
        seen = self.browse("--stream", stdin=NASTY_STREAM)
        self.assertEqual((NASTY in seen[0]["labels"], seen[0]["images"]), (True, 0))


unittest.main()
