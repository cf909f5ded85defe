"""The CUDA engine from the command line, in the interpreter and on a device if there is one; and its build."""

import json
import os
import re
import subprocess
import unittest

from program import PROGRAM, ROOT, InFolder, britton

INTERPRETED = os.environ["BRITTON_INTERPRETED"]


def run(program, *arguments, **settings):
    environment = os.environ | {f"INTERPRETER_{name.upper()}": str(value) for name, value in settings.items()}
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, env=environment)


class CommandLine(InFolder):
    def test_all_devices_write_the_bytes_of_the_stack(self):
        words = self.file("in", britton("generate", "scrambled", 200, 3000).stdout + "c\n[a,a^t]\n")
        expected = britton("solve", words, "--format", "csv")
        has_device = "cuda: cannot run" not in britton("info").stdout
        for program in [INTERPRETED] + [PROGRAM] * has_device:
            done = run(program, "solve", words, "--format", "csv", "--engine", "cuda", "--devices", "all", "--stats")
            self.assertEqual((done.returncode, done.stdout), (1, expected.stdout))
            self.assertTrue(done.stderr.startswith(expected.stderr))
            if program == INTERPRETED:
                self.assertEqual(re.findall(r"device (\d): [1-9]", done.stderr), ["0", "1"])

    def test_a_word_that_one_device_cannot_hold_goes_to_a_larger_one(self):
        call = [INTERPRETED, "solve", self.file("in", "bB" * 600_000 + "\nbB\n"), "--engine", "cuda", "--threads", 1]
        done = run(*call, memory=24 << 20)
        self.assertEqual((done.returncode, done.stdout), (1, "error out of memory on the CUDA device\ntrivial\n"))
        self.assertEqual(run(*call, "--devices", "0,1", memory=24 << 20).stdout, "trivial\ntrivial\n")

    def test_the_reports_of_a_run_add_up(self):
        words = self.file("in", britton("generate", "scrambled", 200, 500).stdout)
        report, kernels = self.folder / "report", self.folder / "kernels"
        done = run(INTERPRETED, "solve", words, "--engine", "cuda", report=report, kernels=kernels)
        self.assertEqual(done.returncode, 0)
        totals, parts = json.loads(report.read_text()), json.loads(kernels.read_text()).values()
        for name in ("launches", "warp_instructions", "active_lanes", "critical_path"):
            self.assertEqual(totals.pop(name), sum(part[name] for part in parts))
        self.assertGreater(totals.pop("bytes_copied"), words.stat().st_size)
        self.assertGreater(totals.pop("waits"), 0)
        self.assertEqual(totals, {})

    def test_info_lists_the_devices(self):
        listed = "cuda: PTX interpreter, 8192 MiB\ncuda 1: PTX interpreter, 8192 MiB\n"
        self.assertTrue(run(INTERPRETED, "info").stdout.endswith(listed))

    def test_refusals_are_plain(self):
        call = [INTERPRETED, "solve", "-w", "bB", "--engine", "cuda"]
        for more, settings, message in (
            (["--devices", "2"], {}, "cannot run: there is no device 2; this machine has 2"),
            (["--devices", "all"], {"devices": 0}, "cannot run: no CUDA-capable device"),
            ([], {"memory": 1000}, "failed the known-answer test: out of memory on the CUDA device"),
            ([], {"fatal_launch": 100}, "failed the known-answer test: the launch timed out"),
        ):
            done = run(*call, *more, **settings)
            self.assertEqual((done.returncode, done.stdout), (2, ""))
            self.assertIn(message, done.stderr)


class Configuring(InFolder):
    def configure(self, name, devices, *options, **environment):
        """With a stand-in for nvidia-smi that reports these devices. Returns the messages and nvcc's targets."""
        self.file("nvidia-smi", f"#!/bin/sh\nprintf '{devices}'\n").chmod(0o755)
        environment = os.environ | {"PATH": f"{self.folder}:{os.environ['PATH']}", "CUDAARCHS": ""} | environment
        call = ["cmake", "-S", ROOT, "-B", self.folder / name, *options]
        done = subprocess.run(call, env=environment, check=True, capture_output=True, text=True)
        commands = "".join(command for file, command in self.commands(name).items() if file.endswith("cuda.cu"))
        return done.stderr, re.findall(r"code=\[(.*?)\]", commands)

    def commands(self, name):
        units = json.loads((self.folder / name / "compile_commands.json").read_text())
        return {unit["file"]: unit["command"] for unit in units}

    def stand_in_for_nvcc(self, option, reply):
        script = f'#!/bin/sh\n[ "$1" != {option} ] || exec printf \'{reply}\'\nexec {os.environ["CUDACXX"]} "$@"\n'
        self.file("nvcc", script).chmod(0o755)
        return str(self.folder / "nvcc")

    def test_cudaarchs_comes_first_and_then_the_devices_that_can_run_the_kernels(self):
        self.assertEqual(self.configure("given", r"6.1\n", CUDAARCHS="90"), ("", ["compute_90,sm_90"]))
        nvcc = self.stand_in_for_nvcc("--list-gpu-code", r"sm_61\nsm_75\nsm_86\n")
        self.assertEqual(self.configure("found", r"8.6\n6.1\n8.6\n", CUDACXX=nvcc), ("", ["sm_86", "compute_75"]))

    def test_an_old_card_or_nvcc_leaves_the_engine_out_and_says_why(self):
        message, targets = self.configure("card", r"6.1\n")
        self.assertEqual(targets, [])
        self.assertRegex(message, "left out: it needs compute capability 7.5.* has 6.1")
        nvcc = self.stand_in_for_nvcc("--version", "Cuda compilation tools, release 11.8, V11.8.89")
        message, targets = self.configure("toolkit", "", CUDACXX=nvcc)
        self.assertEqual(targets, [])
        self.assertRegex(message, "left out: it needs CUDA 12 or later.* 11.8")
        with self.assertRaises(subprocess.CalledProcessError) as caught:
            self.configure("asked", "", "-DBRITTON_CUDA=ON", CUDACXX=nvcc)
        self.assertIn("cannot be built", caught.exception.stderr)

    def test_the_tests_and_the_engine_compile_nothing_again(self):
        self.configure("both", "", "-DBRITTON_CUDA=OFF")
        before = {file: command for file, command in self.commands("both").items() if "no_cuda" not in file}
        _, targets = self.configure("both", "", "-UBRITTON_CUDA", "-DBRITTON_TESTS=ON")
        self.assertEqual(targets, ["compute_75,sm_75"])
        self.assertEqual(before, {file: self.commands("both")[file] for file in before})


if __name__ == "__main__":
    unittest.main()
