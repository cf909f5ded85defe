"""Exit statuses, signals, resuming and the other things that only a whole process shows."""

import csv
import io
import json
import os
import pty
import re
import resource
import signal
import subprocess
import threading
import time
import unittest

from program import PROGRAM, ROOT, InFolder, britton

SLOW_QUERY = "(a*t*t)^20000 = a\n"


class Statuses(InFolder):
    def test_answers_alone_go_to_standard_output(self):
        done = britton("solve", "-w", "taTAA", "-w", "ab")
        self.assertEqual((done.returncode, done.stdout, done.stderr), (0, "trivial\nnontrivial\n", ""))

    def test_a_bad_query_is_status_1_with_its_place(self):
        path = self.file("in", "bB\nac\na\n")
        done = britton("solve", path)
        self.assertEqual(done.returncode, 1)
        self.assertEqual([line.split()[0] for line in done.stdout.splitlines()], ["trivial", "error", "nontrivial"])
        self.assertTrue(done.stderr.startswith(f"{path}:2:2: "))

    def test_a_table_without_its_column_gets_a_hint(self):
        for text in ("id,word\n1,a\n", '{"word": "a"}\n'):
            self.assertIn("--column NAME", britton("solve", text=text).stderr)
        self.assertIn("--column NAME", britton("solve", self.file("words.CSV", "word\na\n")).stderr)
        self.assertNotIn("--column", britton("solve", text="c\na,b\n").stderr)

    def test_the_peak_of_memory_is_not_the_callers(self):
        ballast = b"x" * (400 << 20)
        peak = int(britton("solve", "-w", "a", "--stats").stderr.split("peak memory: ")[1].split()[0])
        self.assertIn(peak, range(1, len(ballast) >> 21))

    def test_a_warning_is_no_error(self):
        done = britton("solve", "-g", "<a,b | [ a, b ]>", "-w", "abAB")
        self.assertEqual((done.returncode, done.stdout), (0, "trivial\n"))
        self.assertRegex(done.stderr, r"\A<group>:1:8: warning: .*\n\Z")

    def test_a_query_that_ends_in_a_star_leaves_the_next_alone(self):
        for cut in ("a*", "a * # note"):
            self.assertRegex(britton("solve", "-w", cut, "-w", "A").stdout, r"\Aerror .*\nnontrivial\n\Z")
        self.assertEqual(britton("solve", "-w", "a*\\", "-w", "A").stdout, "trivial\n")

    def test_a_search_that_runs_out_of_time_costs_only_the_queries_that_need_it(self):
        higman = "<a,b,c,d,e | a^b = a^2, b^c = b^2, c^d = c^2, d^a = d^2, e>"
        done = britton("solve", "-g", higman, "--search-time", 1, "--max-search", 2**62, text="e\na\n[e,a]\n")
        self.assertEqual(done.returncode, 0)
        self.assertRegex(done.stdout, r"\Atrivial\nunknown .*\(--search-time\)\ntrivial\n\Z")

    def test_wrong_calls_are_status_2_and_leave_the_output_alone(self):
        kept = self.file("out", "precious\n")
        for arguments in (
            ["--nonsense"],
            ["--threads", "-1"],
            ["--leaf-size", "0"],
            ["--shard", "4/3"],
            ["--time-limit", "nan"],
            ["--search-time", "0"],
            ["-g", "G(0,3)"],
            [self.folder / "missing"],
            [self.folder],
            [kept],
            ["--resume"],
        ):
            done = britton("solve", "-o", kept, *arguments)
            self.assertEqual((done.returncode, done.stdout, kept.read_text()), (2, "", "precious\n"), arguments)
            self.assertNotEqual(done.stderr, "")
        self.assertEqual(britton().returncode, 2)

    def test_a_list_of_devices_is_checked(self):
        for devices in ("", "0,", "0,0", "-1", "al", "all,0", "0 1", "99999999999"):
            done = britton("solve", "-w", "bB", "--devices", devices)
            self.assertEqual(done.returncode, 2, devices)
            self.assertIn("as in 0,1", done.stderr)
        self.assertEqual(britton("solve", "-w", "bB", "--devices", "1, 0").stdout, "trivial\n")

    def test_cuda_runs_or_says_why_not(self):
        done = britton("solve", "--engine", "cuda", "-w", "bB")
        if "cuda: cannot run" in britton("info").stdout:
            self.assertEqual(done.returncode, 2)
            self.assertRegex(done.stderr, "the CUDA engine cannot run: .+")
        else:
            self.assertEqual(done.stdout, "trivial\n")

    def test_every_command_has_examples(self):
        commands = britton("--help").stdout.partition("Subcommands:\n")[2].partition("\n\n")[0]
        names = [line.split()[0] for line in commands.splitlines() if not line.startswith("   ")]
        self.assertIn("solve", names)
        for name in names:
            self.assertIn(f"  britton {name} ", britton(name, "--help").stdout)

    def test_formats_are_read_by_their_libraries(self):
        text = '\nbB\na"\n'
        rows = list(csv.DictReader(io.StringIO(britton("solve", "--format", "csv", text=text).stdout)))
        records = [json.loads(line) for line in britton("solve", "--format", "jsonl", text=text).stdout.splitlines()]
        for table in (rows, records):
            self.assertEqual([(int(row["line"]), row["verdict"]) for row in table], [(2, "trivial"), (3, "error")])
            self.assertIn("'\"'", table[1]["detail"])


class Generating(InFolder):
    def test_words_are_seeded_and_have_their_answers(self):
        answers = self.folder / "answers"
        words = britton("generate", "towersum", 2000, 6, "-g", "G(2,6)", "--answers", answers).stdout
        self.assertEqual(answers.read_text(), "trivial\nnontrivial\n" * 3)
        self.assertEqual(britton("solve", "-g", "G(2,6)", "--cross-check", text=words).stdout, answers.read_text())
        self.assertEqual(britton("generate", "towersum", 2000, 6, "-g", "G(2,6)").stdout, words)
        self.assertNotEqual(britton("generate", "towersum", 2000, 6, "-g", "G(2,6)", "--seed", 2).stdout, words)

    def test_scaling_totals_are_the_sums_of_their_levels(self):
        call = ["scaling", "tower", "--from", 256, "--to", 256, "--schedule", "paper"]
        *levels, total = json.loads(britton(*call, "--format", "json").stdout)
        for column in ("merges", "launches", "round_trips", "layers", "depth", "work"):
            self.assertEqual(sum(level[column] for level in levels), total[column])
        self.assertEqual(total["merges"], total["letters"] - 1)
        row = list(csv.DictReader(io.StringIO(britton(*call).stdout)))[-1]
        self.assertEqual((row["group"], row["level"], int(row["nodes"])), ("G(1,2)", "total", total["nodes"]))

    def test_scaling_measures_the_users_words_however_they_are_written(self):
        text = "taTAA\r\n# note\r\nw := t*a/t\r\nw = a^2\r\nc\r\n(a*b)^(10^30)\r\n1\r\n"
        done = britton("scaling", "--words", "-", "--schedule", "paper", text=text)
        totals = [row for row in csv.DictReader(io.StringIO(done.stdout)) if row["level"] == "total"]
        self.assertEqual([(row["line"], row["letters"]) for row in totals], [("1", "5"), ("4", "5"), ("7", "0")])
        self.assertEqual(totals[0]["work"], totals[1]["work"])
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, "-:5:1: unknown name 'c'.*\n-:6:1: written out, the word has more than")
        self.assertEqual(britton("scaling").returncode, 2)


class LongRuns(InFolder):
    def start(self, *arguments, **options):
        process = self.enterContext(subprocess.Popen([PROGRAM, *map(str, arguments)], **options))
        self.addCleanup(process.kill)
        watchdog = threading.Timer(120, process.kill)
        watchdog.start()
        self.addCleanup(watchdog.cancel)
        return process

    def wait_for_lines(self, path):
        deadline = time.monotonic() + 60
        while not (path.exists() and path.read_text().count("\n") > 2):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.005)

    def test_line_buffered_answers_before_the_next_line(self):
        process = self.start("solve", "--line-buffered", stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        for query, answer in ((b"a\n", b"nontrivial\n"), (b"w := a\nw*A\n", b"trivial\n")):
            process.stdin.write(query)
            self.assertEqual(process.stdout.readline(), answer)

    def test_line_buffered_answers_what_came_with_a_long_line(self):
        for limit, first in ((10**7, b"nontrivial"), (1000, b"error")):
            call = ["solve", "--line-buffered", "--max-line-length", limit]
            process = self.start(*call, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
            process.stdin.write(b"a" * 10**6)
            process.stdin.flush()
            process.stdin.write(b"\naA\n")
            process.stdin.flush()
            self.assertEqual([process.stdout.readline().split()[0] for _ in range(2)], [first, b"trivial"])

    def test_ctrl_c_leaves_whole_lines_and_a_bar_shows_on_a_terminal(self):
        out = self.folder / "out"
        terminal, far_end = pty.openpty()
        process = self.start("solve", self.file("in", SLOW_QUERY * 100000), "-o", out, stderr=far_end)
        self.wait_for_lines(out)
        shown = b""
        while b"left" not in shown:
            shown += os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), -signal.SIGINT)
        self.assertRegex(out.read_text(), r"\A(nontrivial\n)+\Z")
        os.close(terminal)
        os.close(far_end)

    def test_a_count_keeps_its_rows_after_ctrl_c(self):
        process = self.start("growth", 40, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.assertEqual([process.stdout.readline() for _ in range(3)], ["length,elements\n", "0,1\n", "1,6\n"])
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), -signal.SIGINT)
        self.assertRegex(process.stdout.read(), r"\A(\d+,\d+\n)*\Z")
        self.assertRegex(process.stderr.read(), r"stopped; length \d+ needs about .* MiB")

    def test_a_survey_resumes_among_lines_that_look_like_definitions(self):
        groups = self.file("in", "<a\n" + "".join(f"G := Group<a | a^{n}>;\n" for n in range(1, 9)))
        out = self.folder / "out"
        for form in ("text", "csv", "jsonl"):
            call = ["survey", groups, "--format", form, "-o", out, "--resume"]
            out.write_text("")
            britton(*call)
            whole = out.read_text()
            out.write_text(whole[: len(whole) // 2])
            self.assertEqual(britton(*call).returncode, 1)
            self.assertEqual(out.read_text(), whole)
        rows = csv.DictReader(io.StringIO(britton("survey", groups, "--format", "csv").stdout))
        self.assertEqual([row["order"] for row in rows], ["error", *map(str, range(1, 9))])

    def test_resume_after_a_kill_gives_the_same_bytes(self):
        words = self.file("in", "c\nw := a*t\n" + "(w*t)^9000\nw = a*t\n" * 60)
        out = self.folder / "out"
        call = ["solve", words, "--format", "csv", "-o", out]
        process = self.start(*call, stderr=subprocess.DEVNULL)
        self.wait_for_lines(out)
        process.kill()
        process.wait()
        whole = britton(*call[:-2]).stdout
        self.assertLess(len(out.read_text()), len(whole))
        with out.open("a") as torn:
            torn.write("99,nontr")
        for change, reason in ((["-g", "G(1,3)"], "group has changed"), (["--shard", "1/2"], "shard has changed")):
            self.assertIn(reason, britton(*call, "--resume", *change).stderr)
        for _ in range(2):
            self.assertEqual(britton(*call, "--resume").returncode, 1)
            self.assertEqual(out.read_text(), whole)
        words.write_text(words.read_text()[:-2] + "T\n")
        done = britton(*call, "--resume")
        self.assertEqual(done.returncode, 2)
        self.assertIn("input has changed", done.stderr)

    def test_verdicts_alone_are_not_resumed_with_conjugators(self):
        pairs = self.file("pairs.txt", "a ~ t\na ~ a^3\n")
        output = f"{pairs}.out"
        self.assertEqual(britton("conjugate", pairs, "--verdict-only", "-o", output, "--resume").returncode, 0)
        with open(output) as written:
            self.assertEqual(written.read(), "conjugate\nnot-conjugate\n")
        self.assertIn("has changed", britton("conjugate", pairs, "-o", output, "--resume").stderr)

    def test_every_resume_format_is_still_read(self):
        self.file("words.txt", (ROOT / "tests/data/words.txt").read_text())
        for record in ("words.out.resume", "words.out.resume2"):
            out = self.file("words.out", "kept\n")
            self.file("words.out.resume", (ROOT / "tests/data" / record).read_text())
            self.assertEqual(britton("solve", "words.txt", "-o", out, "--resume", cwd=self.folder).stderr, "")
            self.assertEqual(out.read_text(), "kept\nnontrivial\ntrivial\n")

    def test_a_run_of_format_1_starts_again_if_it_split_a_query(self):
        for name in ("starred.txt", "starred.out", "starred.out.resume"):
            self.file(name, (ROOT / "tests/data" / name).read_text())
        done = britton("solve", "starred.txt", "-o", "starred.out", "--resume", cwd=self.folder)
        self.assertEqual((done.returncode, (self.folder / "starred.out").read_text()), (0, "trivial\nnontrivial\n"))

    def test_a_table_is_sharded_and_resumed_by_its_rows(self):
        rows = "".join(f'{i};"a^{i % 3}\n*A";a\n;;\n' for i in range(20))
        table, out = self.file("table.csv", "id;Word;other\n" + rows), self.folder / "out"
        call = ["solve", table, "--column", "word", "--shard", "1/2", "--format", "csv", "-o", out, "--resume"]
        self.assertEqual(britton(*call).stderr, "")
        whole = out.read_text()
        expected = [[str(2 + 3 * i), "trivial" if i % 3 == 1 else "nontrivial"] for i in range(0, 20, 2)]
        self.assertEqual([row[:2] for row in csv.reader(whole.splitlines()[1:])], expected)
        out.write_text(whole[: len(whole) // 2])
        self.assertIn("has changed", britton(*call[:3], "other", *call[4:]).stderr)
        self.assertEqual((britton(*call).returncode, out.read_text()), (0, whole))

    def test_a_full_disk_is_an_error_and_leaves_whole_lines(self):
        done = britton("solve", "-w", "a", "-o", "/dev/full")
        self.assertEqual(done.returncode, 1)
        self.assertIn("No space left", done.stderr)
        out = self.folder / "out"
        quota = (1000, 1000)
        done = britton(
            "solve", "-o", out, text="a\n" * 500, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, quota)
        )
        self.assertEqual((done.returncode, out.read_text()), (1, "nontrivial\n" * 90))

    def test_a_closed_pipe_is_a_quiet_end(self):
        process = self.start("solve", self.file("in", "a\n" * 500000), stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        process.stdout.readline()
        process.stdout.close()
        self.assertEqual((process.stderr.read(), process.wait()), (b"", 1))

    def test_stats_go_to_standard_error(self):
        done = britton("solve", "--stats", "--engine", "tbb", "--leaf-size", 1, "-w", "taTAA")
        self.assertEqual(done.stdout, "trivial\n")
        self.assertIn("queries: 1\n", done.stderr)
        self.assertIn("merges: 4\n", done.stderr)


@unittest.skipIf(os.environ.get("BRITTON_SANITIZE"), "a sanitizer needs more memory than any limit allows")
class Memory(InFolder):
    UNLIMITED = ["--max-circuit", 10**12, "--max-reduced-length", 10**12, "--max-digits", 10**7]

    def verdicts(self, *arguments, **options):
        done = britton(*arguments, *self.UNLIMITED, **options)
        self.assertEqual(done.returncode, 1, done.stderr)
        return done.stdout.splitlines()

    def test_a_query_past_the_limit_costs_no_other_its_answer(self):
        error = "error out of memory (--max-memory)"
        modest = "w*(a*t*t)^9000/(a*t*t)^9000 = a\n" * 20
        text = f"w := a\n{modest}[(a*b)^(10^30),a]\n{modest}n := tower(10^9)\na^n\n{modest}"
        failed = "error the definition of 'n' had an error"
        expected = ["trivial"] * 20 + [error] + ["trivial"] * 20 + [failed] + ["trivial"] * 20
        for engine, threads in (("sequential", 1), ("sequential", 3), ("tbb", 2)):
            call = ["solve", "--max-memory", "48M", "--engine", engine, "--threads", threads]
            self.assertEqual(self.verdicts(*call, text=text), expected, call)

    def test_long_lines_leave_their_neighbours_room(self):
        error = "error out of memory (--max-memory)"
        path = self.file("in", "".join("a" * (megabytes << 20) + "\nbB\n" for megabytes in (12, 12, 90, 12, 12)))
        for engine, fits in (("sequential", "nontrivial"), ("tbb", error)):
            for threads in (1, 2, 4):
                verdicts = self.verdicts("solve", "--max-memory", "32M", "--engine", engine, "--threads", threads, path)
                self.assertEqual(verdicts[::2], [fits, fits, error, fits, fits], (engine, threads))
                self.assertEqual(verdicts[1::2], ["trivial"] * 5, (engine, threads))

    def test_a_count_keeps_its_rows_and_says_what_the_next_needs(self):
        for command in ("growth", "cogrowth"):
            done = britton(command, 40, "--max-memory", "48M")
            lengths = [int(line.split(",")[0]) for line in done.stdout.splitlines()[1:]]
            self.assertEqual((done.returncode, lengths), (1, list(range(len(lengths)))))
            needed = re.search(rf"--max-memory\); length {len(lengths)} needs about .* (\d+) MiB", done.stderr)
            self.assertTrue(needed and 48 < int(needed[1]) < 400, done.stderr)
            enough = britton(command, len(lengths), "--max-memory", f"{int(needed[1]) * 5 // 4}M")
            self.assertEqual(enough.returncode, 0, enough.stderr)

    def test_gmp_survives_it(self):
        text = "".join(f"u{i} := (u{i - 1}*b)^3; " for i in range(1, 60000))
        verdicts = self.verdicts("length", "-g", "Free(2)", "--max-memory", "64M", text=f"u0 := a; {text} u59999\nab\n")
        self.assertEqual(verdicts, ["error out of memory (--max-memory)", "2"])

    def test_a_line_that_cannot_be_held_is_one_error_under_the_systems_limit_too(self):
        cap = (40 << 20, 40 << 20)
        text = "bB\n" + "a" * (50 << 20) + "\\\nb\nc\n"
        done = britton(
            "solve", "--threads", 1, text=text, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, cap)
        )
        self.assertEqual(done.stdout.splitlines()[:2], ["trivial", "error out of memory"])
        self.assertEqual([line.split(":")[1] for line in done.stderr.splitlines()], ["2", "4"])


if __name__ == "__main__":
    unittest.main()
