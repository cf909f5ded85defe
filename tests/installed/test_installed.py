"""The installed C++ package, Debian package, Python package and GAP file, from outside the checkout.

tools/test runs this with a Python that has the wheel, and names the build and the installation in the environment.
"""

import concurrent.futures
import contextlib
import ctypes
import doctest
import io
import json
import math
import multiprocessing
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path

import britton
from britton import cluster

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ["BRITTON_BUILD"])
PREFIX = Path(os.environ["BRITTON_PREFIX"])
PROGRAM = Path(sys.executable).parent / "britton"


class Outside(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def call(self, *command, text=None, check=True):
        path = f"{PROGRAM.parent}:{os.environ['PATH']}"
        done = subprocess.run(
            list(map(str, command)),
            cwd=self.folder,
            input=text,
            capture_output=True,
            text=True,
            env=os.environ | {"PATH": path},
            timeout=300,
        )
        self.assertTrue(done.returncode == 0 or not check, done.stdout + done.stderr)
        return done


class Packages(Outside):
    def test_a_cmake_consumer(self):
        shutil.copytree(HERE / "consumer", self.folder / "source")
        self.call("cmake", "-S", "source", "-B", "out", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={PREFIX}")
        self.call("cmake", "--build", "out")
        expected = "1 1 a^-(2^200) b^-1 trivial error 736 1 expected a word or a number, found the end\n"
        self.assertEqual(self.call(self.folder / "out/consumer").stdout, expected)

    def test_the_wheel_can_plan_its_own_engine(self):
        """The wheel under test has a prebuilt one, since to compile it again takes minutes."""
        nanobind = self.call(sys.executable, "-m", "nanobind", "--cmake_dir").stdout.strip()
        options = [f"-Dnanobind_DIR={nanobind}", f"-DPython_EXECUTABLE={sys.executable}", "-DSKBUILD_SCRIPTS_DIR=bin"]
        self.call("cmake", HERE.parents[1] / "tools/python", "-G", "Ninja", "-DBRITTON_CUDA=OFF", *options)
        commands = self.call("ninja", "-t", "commands").stdout
        for product in ("britton/libbritton.so.1", "britton/britton", "_native"):
            self.assertIn(f"-o {product}", commands)

    @unittest.skipIf(os.environ.get("BRITTON_WHEEL") == "whole", "pip's own wheel takes the system's libraries")
    def test_the_wheel_carries_its_libraries(self):
        site = Path(britton.__file__).parents[1]
        for binary in (site / "britton.scripts/britton", *site.glob("britton/_native*.so")):
            found = dict(re.findall(r"(lib[a-z]+)\S* => (\S+)", self.call("ldd", binary).stdout))
            for library in ("libfmt", "libgmp", "liblzma", "libtbb", "libxxhash", "libzstd"):
                self.assertTrue(found[library].startswith(str(site)), found[library])

    def test_the_debian_package(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        self.call("dpkg-deb", "--extract", next(self.folder.glob("*.deb")), "root")
        usr = self.folder / "root/usr"
        self.assertEqual(self.call(usr / "bin/britton", "solve", "-w", "bB").stdout, "trivial\n")
        self.assertTrue((usr / "share/man/man1/britton.1").exists())
        script = f"source {usr}/share/bash-completion/completions/britton; COMP_WORDS=(britton solve --cro); "
        script += "COMP_CWORD=2; _britton britton; echo $COMPREPLY"
        self.assertEqual(self.call("bash", "-c", script).stdout, "--cross-check\n")

    def test_pasted_statements_make_the_group_that_gap_makes(self):
        statements = 'F := FreeGroup("a", "b");; G := F / [[F.1^2, F.2^3], [F.1*F.2, F.2*F.1], [F.1^5, F.2]];;'
        order = self.call("gap", "-q", "--quitonbreak", text=statements + "Size(G);").stdout
        self.assertIn(f"order: {order}", self.call(PROGRAM, "info", "-g", statements).stdout)

    def test_a_transcript_of_gap_with_parsed_relators(self):
        statements = [
            'F := FreeGroup("x", "Y");',
            "u := F.1;",
            "w := (u*F.2)^-1*u^2;",
            'r := ParseRelators(F, "x4 = Y^3 = 1, (xy-1)2 = X^-4, [x2,Y]^x/Y.Y = [x2,Y]^(x5)");',
            "G := F / r;",
            "Size(G);",
        ]
        replies = self.call("gap", "-q", "--quitonbreak", text="\n".join(statements)).stdout.splitlines()
        transcript = "".join(f"gap> {line}\n{reply}\n" for line, reply in zip(statements, replies, strict=True))
        self.assertIn(f"order: {replies[-1]}\n", self.call(PROGRAM, "info", "-g", transcript).stdout)

    def test_gap(self):
        script = f"""Read("{PREFIX}/share/britton/britton.g");
            F := FreeGroup("a", "t", "b");; G := F / [F.2*F.1/F.2/F.1^2, F.3*F.1/F.3/F.2];;
            a := G.1;; t := G.2;; b := G.3;; long := (a*b*t)^200;;
            z := BrittonConjugator(long, long^(t*b^-2));;
            Print(BrittonAreEqual(a*t, t*a), " ", BrittonIsOne((t*a/t/a^2)^long), " ",
                  BrittonAreEqual(long^z, long^(t*b^-2)), " ", BrittonConjugator(a, a^3), "\\n");"""
        self.assertEqual(self.call("gap", "-q", "--quitonbreak", text=script).stdout, "false true true fail\n")


class Python(Outside):
    def test_the_manual(self):
        results = doctest.testfile(str(HERE.parents[1] / "docs/libraries.md"), module_relative=False)
        self.assertEqual((results.failed, results.attempted > 5), (0, True))

    def test_elements(self):
        from sympy.combinatorics.free_groups import free_group

        group = britton.group("G(1,2)")
        _, a, t = free_group("a t")
        self.assertEqual(len({group(t * a * t**-1), group([1, 1]), group("a") ** 2, ~group("A^2")}), 1)
        self.assertEqual(group("a") ** (10**5000), group("a^(10^5000)"))
        higman = britton.group("Higman")
        self.assertEqual(higman("a2*a1") * "A2", higman("a1^2"))
        self.assertEqual(len({higman("a2*a1") * "A2", higman("a1^2"), higman("a1")}), 2)
        self.assertEqual((higman.order("a1"), group.order("baBT")), (math.inf, 1))
        self.assertTrue(group.are_conjugate("a^(tower(9) - 1)*t^2", "t^2"))
        self.assertRaises(britton.Unknown, group.conjugate, "a^(tower(9) - 1)*t^2", "t^2")
        self.assertRaises(britton.Error, lambda: higman("a1") * group("a"))
        self.assertRaises(britton.Error, lambda: group("a") ** britton.tower(9, base=3))

    def test_elements_give_their_words(self):
        group = britton.group("<x,y | y^-1*x*y*x*y^-1*x^-1*y = x^2>")
        word = group("x^3") / "y^2*x" * group([-2])
        self.assertEqual(group(word.tietze()), word)
        self.assertEqual(group("*".join(f"{name}^{n}" for name, n in word.syllables())), word)
        self.assertEqual(britton.group("Free(2)")("(a*b^2)^5000").tietze(), [1, 2, 2] * 5000)
        tall = britton.group()("t") ** britton.tower(9) * "a^(-10^30)"
        self.assertEqual(tall.syllables(), [("t", britton.tower(9)), ("a", -(10**30))])
        self.assertRaisesRegex(britton.Error, "written out", tall.tietze)
        self.assertEqual(
            repr(britton.Element(britton.group(), "aa")), "Element(group=<britton group G(1,2)>, text='a^2')"
        )
        self.assertRaises(AttributeError, setattr, tall, "text", "a")

    def test_each_item_gets_its_own_verdict_or_raises(self):
        solve = britton.group().solve
        for items in (
            ["a", "*A"],
            ["a", "#", "aA"],
            ["a\\", "A"],
            ["a*", "A"],
            ["a * ", "A"],
            ["a\nA"],
            ["a\rA"],
            [";"],
            ["a", " *A\n"],
            ["w := a\\", "w"],
        ):
            self.assertRaisesRegex(britton.Error, "^item", solve, items)
        self.assertEqual(
            solve(["w := a", "w/a", " ", "", "a # note", "a\n*A", [1, -1]]), [True] * 3 + [False, True, True]
        )
        lines = "a\n*A\n# note\nw := \\\nb\nw\n*B"
        for words in (lines, lines.splitlines(keepends=True), io.StringIO(lines)):
            self.assertEqual(solve(words), [True, True])
        self.assertEqual((solve([]), solve(io.StringIO("# note"))), ([], []))
        self.assertEqual(britton.group().batch("solve", ["a", "*A", "#"]), [("trivial", "")])

    def test_arrays(self):
        import numpy

        for spelling in ("G(1,2)", "<x,y | y^-1*x*y*x*y^-1*x^-1*y = x^2>", "Higman", "Free(60)", "Higman(100,2)"):
            group = britton.group(spelling)
            rank = len(group.generators)
            half = numpy.random.default_rng(1).integers(-rank, rank + 1, (300, 4))
            half[::3] = numpy.sign(half[::3])
            array = numpy.hstack([half, -half[:, [3, 2, 0, 1]], 0 * half])
            expected = [group.is_trivial([n for n in row if n]) for row in array.tolist()]
            self.assertEqual(set(expected), {True, False})
            for variant in (array, array.astype("i1"), array.astype(">i4"), numpy.asfortranarray(array, "i2")):
                self.assertEqual(group.solve(variant), expected)
            self.assertEqual(group.solve(array[::-1], threads=1), expected[::-1])
        group = britton.group()
        self.assertEqual(group.solve(numpy.array([[2, 1, -2, -1, -1], [3, 0, 0, 0, 0]]), engine="tbb"), [True, False])
        self.assertEqual(
            (group.solve(numpy.zeros((2, 0), int)), group.solve(numpy.ones((1, 2), "u1"))), ([True] * 2, [False])
        )
        for wrong in (numpy.array([[1], [4]]), numpy.array([[1], [257]]), numpy.array([[1], [255]], "u1")):
            self.assertRaisesRegex(britton.Error, "row 1: a Tietze list", group.solve, wrong)

    def test_buffers_that_are_not_numpys(self):
        rows = [(2, 1, -1, -2), (1, 0, 2, 0), (0, 0, 0, 0)]
        signed = (ctypes.c_int8, ctypes.c_short, ctypes.c_int, ctypes.c_long, ctypes.c_int64)
        for group in (britton.group(), britton.group("Higman(100,2)")):
            for entry in (*signed, ctypes.c_int16.__ctype_be__, ctypes.c_int64.__ctype_be__):
                matrix = ((entry * 4) * 3)(*rows)
                self.assertEqual(group.solve(matrix), [True, False, True])
                self.assertEqual(group.solve(memoryview(matrix)[::-2]), [True, True])
            self.assertEqual(group.solve(memoryview(bytes([1, 0, 0, 0])).cast("B", (2, 2))), [False, True])
            self.assertEqual(group.solve(((ctypes.c_int * 0) * 2)()), [True, True])
            self.assertEqual(group.solve(((ctypes.c_int * 2) * 0)()), [])
            self.assertRaisesRegex(britton.Error, "Tietze list", group.solve, ((ctypes.c_uint8 * 1) * 1)((255,)))

    def test_a_child_that_is_forked_after_a_batch_answers_on_its_own_threads(self):
        # In a new process, so that its threads can be counted.
        script = """if True:
            import multiprocessing, os, britton
            group = britton.group()
            words = group.generate("scrambled", 100, 2000)
            def solve(engine):
                verdicts = group.solve(words, threads=4, engine=engine)
                return verdicts == [True, False] * 1000 and len(os.listdir("/proc/self/task")) > 1
            for engine in ["auto", "tbb"] * 20:
                assert solve(engine)
                with multiprocessing.get_context("fork").Pool(1) as pool:
                    assert pool.apply_async(solve, [engine]).get(60)
            assert solve("auto")
            if os.fork() == 0:
                os._exit(0)
            print(len(os.listdir("/proc/self/task")))"""
        self.assertEqual(self.call(sys.executable, "-c", script).stdout, "1\n")

    def test_a_child_that_is_forked_during_a_batch_is_told_to_spawn(self):
        script = """if True:
            import multiprocessing, os, threading, time, britton
            def solve(words):
                return britton.group().solve(words, threads=2)
            threading.Thread(target=solve, args=[["[(a*b)^100000,a]"] * 100000], daemon=True).start()
            while len(os.listdir("/proc/self/task")) < 4:
                time.sleep(0.01)
            with multiprocessing.get_context("fork").Pool(1) as pool:
                try:
                    pool.apply_async(solve, [["a"]]).get(60)
                except britton.Error as error:
                    print(error, flush=True)
            os._exit(0)"""
        self.assertIn("'spawn'", self.call(sys.executable, "-c", script).stdout)

    def test_pickles(self):
        presentation = self.folder / "group"
        presentation.write_text("<a,b | a^2, b^3, (a*b)^7>")
        group = britton.group(f"@{presentation}", max_circuit=10**5)
        presentation.unlink()
        values = [group, group("a*b"), britton.group("Higman")("a1^tower(9)*a2"), britton.tower(9, base=3)]
        self.assertEqual(pickle.loads(pickle.dumps(values)), values)
        self.assertNotEqual(group, britton.group("<a,b | a^2, b^3, (a*b)^7>"))
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            powers = pool.starmap(pow, [(value, 2) for value in values[1:]])
        self.assertEqual(powers, [value**2 for value in values[1:]])
        for name, expected in (
            ("integer.pickle", britton.tower(9, 3)),
            ("element.pickle", britton.group()("t^tower(9)")),
        ):
            self.assertEqual(pickle.loads((HERE.parent / "data" / name).read_bytes()), expected)

    def test_scaling_gives_the_rows_of_the_command_line(self):
        rows = britton.group().scaling("tower", words=["[a,a^t]"], start=64, stop=128, threads=[1])
        call = ["scaling", "tower", "--words", "-", "--from", 64, "--to", 128, "--threads", 1, "--format", "json"]
        printed = json.loads(self.call(PROGRAM, *call, text="[a,a^t]").stdout)
        self.assertEqual([row | {"seconds": 0} for row in rows], [row | {"seconds": 0} for row in printed])
        self.assertRaisesRegex(britton.Error, "no family", britton.group().scaling, "none")

    def test_every_command(self):
        free = britton.group("Free(2)")
        self.assertEqual((free.length("(ab)^(10^30)"), free.order("a")), (2 * 10**30, math.inf))
        self.assertEqual(free.centraliser("a^5", "a^2"), [free("a")])
        self.assertEqual(free.knapsack("a^6*b", ["a^2", "b"]), [3, 1])
        self.assertEqual(free.automorphism("f := {a -> a*b}; f").verdict, "outer")
        self.assertTrue(britton.group("Hydra(2)").member("a2*t"))
        self.assertEqual(britton.ackermann("A2 A0^5"), ("positive", "32"))
        self.assertIn("<svg", britton.tower(5).draw()._repr_svg_())
        self.assertIsNone(free.knapsack("b*a", ["a", "b"]))

    def test_counting(self):
        hexagon = britton.group("<a,b | a^2, b^2, (a*b)^3>")
        self.assertEqual((hexagon.growth(), hexagon.spheres()[3]), ([1, 2, 2, 1], [hexagon("bab")]))
        self.assertEqual(britton.group("Free(2)").growth(10**4)[-1], 4 * 3**9999)
        self.assertEqual(britton.group("BS(1,1)").cogrowth(4), [(1, 1), (0, 0), (4, 0), (0, 0), (36, 8)])
        self.assertRaisesRegex(britton.Error, "radius", britton.group().growth)
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        self.assertRaises(KeyboardInterrupt, britton.group().growth, 40)

    def test_survey(self):
        hard = "<a,b | a^2, b^3, (a*b)^7, [a,b]^8>"
        rows = britton.survey(["BS(2,4)", [[1, 1], [2, 2, 2], (1, 2, 1, 2)], "<a", hard], max_search=10**6)
        self.assertEqual([row.order for row in rows], ["infinite", "6", "error", "unknown"])
        self.assertEqual(rows[0][:3], ("infinite", "ZxZ/2", "no"))
        self.assertEqual([row.order for row in britton.survey(f"# two\n{hard}\n\nFree(0)")], ["10752", "1"])
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        self.assertRaises(KeyboardInterrupt, britton.survey, [hard.replace("8", "9")] * 1000)

    def test_errors_have_the_command_lines_text(self):
        with self.assertRaises(britton.Error) as caught:
            britton.group().solve(["bB", "a2"])
        self.assertEqual(self.call(PROGRAM, "solve", "-w", "a2", check=False).stdout, f"error {caught.exception}\n")

    def test_a_batch_releases_the_gil_and_stops_on_ctrl_c(self):
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        self.assertRaises(KeyboardInterrupt, britton.group().solve, ["[(a*b)^100000,a]"] * 100000)

    def test_a_search_stops_on_ctrl_c(self):
        endless = {"max_search": 2**62, "max_states": 2**31}
        higman = britton.group("<a,b,c,d,e | a^b = a^2, b^c = b^2, c^d = c^2, d^a = d^2, e>", **endless)
        for search in (lambda: higman.is_trivial("a"), lambda: higman("a"), lambda: higman.method):
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            self.assertRaises(KeyboardInterrupt, search)

    def test_limits_can_be_set(self):
        self.assertFalse(britton.group(max_circuit=100).is_trivial("a^tower(50)"))
        with self.assertRaisesRegex(britton.Error, "past the limit of 10 edges"):
            britton.group(max_circuit=10).is_trivial("a^tower(50)")
        self.assertRaisesRegex(britton.Unknown, "max-search", britton.group("Surface(2)", max_search=10), "a1")
        braids = britton.group("<a,b,c | abaBAB, bcbCBC, acAC>", search_time=0.1)
        self.assertRaisesRegex(britton.Unknown, "search-time", braids.length, "a")
        self.assertIn("coset enumeration", britton.group("<a,b | a^2, b^3, (a*b)^5>").method)
        self.assertRaises(TypeError, britton.group, max_nonsense=1)

    def test_a_doubtful_presentation_warns(self):
        with self.assertWarnsRegex(UserWarning, "one commutator"):
            britton.group("<a,b | [ a^2, b^3 ]>")

    def test_a_group_with_two_methods_has_the_commands_of_both(self):
        klein = britton.group("<a,b | a^b = a^-1>")
        self.assertEqual(klein.length("a*b*a"), 1)
        z = klein.conjugate("a", "A")
        self.assertEqual(~z * "a" * z, klein("A"))


class Dask(Outside):
    def test_limits_methods_and_stored_records(self):
        from distributed import Client

        words, out = self.folder / "words", self.folder / "out"
        with Client(processes=False, dashboard_address=None) as client, contextlib.chdir(self.folder):
            words.write_text("b*a*b\na^tower(50)\n")
            group = "<a,b | a^b = a^-1>"
            local = self.call(PROGRAM, "reduce", words, "-g", group, "--max-circuit", 10, check=False)
            with contextlib.redirect_stderr(io.StringIO()):
                cluster.run(client, words, out, command="reduce", group=group, limits={"max_circuit": 10})
            self.assertEqual(out.read_text(), local.stdout)

            for name in ("words.txt", "words.out.dask-resume"):
                shutil.copy(HERE.parent / "data" / name, name)
            Path("words.out").write_text("the first 19 bytes\ntorn")
            self.assertTrue(cluster.run(client, "words.txt", "words.out", resume=True, piece_bytes=8))
            self.assertEqual(Path("words.out").read_text(), "the first 19 bytes\ntrivial\n")
            shutil.copy(HERE.parent / "data/words.out.dask-resume2", "words.out.dask-resume")
            self.assertTrue(cluster.run(client, "words.txt", "words.out", resume=True, piece_bytes=8))
            self.assertEqual(Path("words.out").read_text(), "the first 19 bytes\ntrivial\n")

    def test_a_survey(self):
        from distributed import Client

        table, out = self.folder / "groups.csv", self.folder / "out"
        cells = ["G := Group<a | a^4>;", "Generators: a\nRelators:\n a^4\n a^6", "<a,b | a^2, b^3, (a*b)^7, [a,b]^8>"]
        table.write_text("g\n" + "".join(f'"{cell}"\n' for cell in cells * 20))
        local = self.call(PROGRAM, "survey", table, "--column", "g", "--format", "csv", "--max-search", "1000000")
        self.assertEqual([line.split(",")[1] for line in local.stdout.splitlines()[:4]], ["order", "4", "2", "unknown"])
        with Client(processes=False, dashboard_address=None) as client:
            cluster.run(client, table, out, command="survey", column="g", format="csv", limits={"max_search": 10**6})
        self.assertEqual(out.read_text(), local.stdout)

    def test_tables_and_a_record_that_counts_other_pieces(self):
        from distributed import Client

        table, out = self.folder / "table.csv", self.folder / "out"
        table.write_text("id,word\n" + '1,1\n2,"a\n*b"\n3,1 -1\n' * 9)
        local = self.call(PROGRAM, "solve", table, "--column", "word", "--tietze", "--format", "csv")
        options = {"column": "word", "tietze": True, "format": "csv", "piece_bytes": 8, "resume": True}
        with Client(processes=False, dashboard_address=None) as client, contextlib.redirect_stderr(io.StringIO()):
            self.assertTrue(cluster.run(client, table, out, **options))
            self.assertEqual(out.read_text(), local.stdout)
            record = Path(f"{out}.dask-resume")
            record.write_text(json.dumps(json.loads(record.read_text()) | {"pieces": 1}))
            self.assertTrue(cluster.run(client, table, out, **options))
            self.assertEqual(out.read_text(), local.stdout)
            self.assertFalse(cluster.run(client, table, out))
            self.assertEqual(out.read_text(), self.call(PROGRAM, "solve", table, check=False).stdout)

    def test_only_the_workers_need_a_device(self):
        class Workers:
            """Stands for a cluster whose workers can run the engine, by answering with the other tree."""

            def nthreads(self):
                return {"worker": 1}

            def submit(self, task, key):
                job, *rest = task.args
                asked.append(job["options"])
                done = concurrent.futures.Future()
                done.set_result(task.func(job | {"options": job["options"] | {"engine": "tbb"}}, *rest))
                return done

        asked = []
        words, out = self.folder / "words", self.folder / "out"
        words.write_text("taTAA\nab\n")
        self.assertTrue(cluster.run(Workers(), words, out, engine="cuda", devices="1,2"))
        self.assertEqual(out.read_text(), "trivial\nnontrivial\n")
        self.assertEqual(asked, [{"threads": 1, "engine": "cuda", "devices": "1,2"}] * 2)
        with self.assertRaisesRegex(britton.Error, "as in 0,1"):
            britton.group("G(1,2)").is_trivial("a", devices="first")

    def test_a_killed_worker_and_a_resumed_run_change_no_byte(self):
        from distributed import Client, LocalCluster

        lines = (f"w := w*a\n(a*t*t)^3000*w\nw = \\\n a^{i + 1}\nt*w\n  */t\nw*w = a^{2 * i + 2}\n" for i in range(150))
        words = self.folder / "words"
        words.write_text("w := 1\nv := c\n" + "".join(lines))
        local = self.call(PROGRAM, "solve", words, "--format", "csv", check=False)
        out = self.folder / "out"
        options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "silence_logs": 60}
        with LocalCluster(n_workers=2, **options) as workers, Client(workers) as client:
            victim = next(iter(client.run(os.getpid).values()))
            killed_at = []

            def kill():
                while not (out.exists() and out.read_text().count("\n") > 20):
                    time.sleep(0.002)
                os.kill(victim, signal.SIGKILL)
                killed_at.append(out.stat().st_size)

            threading.Thread(target=kill, daemon=True).start()
            with contextlib.redirect_stderr(io.StringIO()) as messages:
                self.assertFalse(cluster.run(client, words, out, format="csv", piece_bytes=200))
            self.assertEqual(out.read_text(), local.stdout)
            self.assertEqual(re.findall(f"{words}:.*", messages.getvalue()), local.stderr.splitlines())
            self.assertLess(killed_at[0], len(local.stdout))

            out.unlink()
            call = ["solve", words, "--scheduler", workers.scheduler_address, "-o", out, "--format", "csv"]
            call += ["--piece-bytes", 200, "--resume"]
            with subprocess.Popen([PROGRAM.parent / "britton-dask", *map(str, call)], stderr=subprocess.PIPE) as first:
                while not (out.exists() and out.read_text().count("\n") > 20):
                    self.assertIsNone(first.poll())
                    time.sleep(0.002)
                first.kill()
            done = self.call(PROGRAM, *call, check=False)
            self.assertEqual((done.returncode, out.read_text()), (1, local.stdout))
            self.assertIn(done.stderr.splitlines()[-1], local.stderr.splitlines())
            self.assertIn("have changed", self.call(PROGRAM, *call, "-g", "G(1,3)", check=False).stderr)


if __name__ == "__main__":
    # A shell's background job starts with Ctrl-C ignored, and two tests would wait for it for ever.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    unittest.main()
