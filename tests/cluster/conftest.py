"""A one-node Slurm on the loopback address, with no systemd, cgroups or accounting."""

import getpass
import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

# The executor drops SLURM_CONF before it calls srun, so the file must be at Slurm's own place.
CONFIG = Path("/etc/slurm/slurm.conf")
LOOPBACK = "127.0.0.1"
PROGRAMS = ("mungekey", "munged", "slurmctld", "slurmd", "sinfo", "scancel", "squeue")
TEMPLATE = """\
ClusterName=crewroute-test
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
AuthInfo=socket={scratch}/munge.socket
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
StateSaveLocation={scratch}/state
SlurmdSpoolDir={scratch}/spool
SlurmctldPidFile={scratch}/slurmctld.pid
SlurmdPidFile={scratch}/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc={scratch}/finished.log
NodeName={host} NodeAddr={address} CPUs=2 RealMemory=12000
PartitionName=test Nodes={host} Default=YES State=UP
"""


@pytest.fixture(scope="session")
def slurm():
    """Slurm's own log of the jobs that it has finished."""
    host = socket.gethostname().partition(".")[0]
    if obstacle := _obstacle(host):
        pytest.fail(f"cannot start a Slurm to test on: {obstacle}", pytrace=False)
    with ExitStack() as undo:
        scratch = Path(undo.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        scratch.chmod(0o755)  # munged insists on it
        with CONFIG.open("x") as file:
            undo.callback(CONFIG.unlink)
            place = {"host": host, "address": LOOPBACK, "ports": _free_ports(), "scratch": scratch}
            file.write(TEMPLATE.format(user=getpass.getuser(), **place))

        def start(*command):
            log = undo.enter_context((scratch / f"{command[0]}.log").open("w"))
            daemon = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
            undo.callback(_stop, daemon)

        _output("mungekey", "--create", f"--keyfile={scratch}/munge.key")
        files = [f"--{kind}-file={scratch}/munge.{kind}" for kind in ("key", "pid", "seed")]
        start("munged", "-F", f"--socket={scratch}/munge.socket", f"--origin={LOOPBACK}", *files)
        _wait_until((scratch / "munge.socket").exists, scratch)
        start("slurmctld", "-D", "-c")
        start("slurmd", "-D")
        _wait_until(lambda: _output("sinfo", "--noheader", "--format=%t") == "idle", scratch)
        undo.callback(_wait_until, lambda: not _output("squeue", "--noheader"), scratch)
        undo.callback(_output, "scancel", "--partition=test")
        yield scratch / "finished.log"


def _obstacle(host):
    if os.geteuid():
        return f"only root may write {CONFIG}"
    if missing := [program for program in PROGRAMS if not shutil.which(program)]:
        return f"{missing[0]} is missing; Debian has it in slurm-wlm and munge"
    daemons = {"slurmctld", "slurmd"} & set(_output("ps", "-e", "-o", "comm=").split())
    if CONFIG.exists() or daemons or {"SLURM_CONF", "SLURM_CONF_SERVER"} & os.environ.keys():
        return "this machine has a Slurm of its own, which the test will not touch"
    if socket.gethostbyname(host) != LOOPBACK:
        return f"the name {host} does not resolve to {LOOPBACK}"
    return None


def _free_ports():
    with socket.create_server((LOOPBACK, 0)) as one, socket.create_server((LOOPBACK, 0)) as two:
        return one.getsockname()[1], two.getsockname()[1]


def _output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


def _wait_until(holds, scratch):
    deadline = time.monotonic() + 60
    while not holds():
        if time.monotonic() > deadline:
            logs = "\n".join(log.read_text() for log in scratch.glob("*.log"))
            pytest.fail(f"Slurm does not respond:\n{logs}", pytrace=False)
        time.sleep(0.2)


def _stop(daemon):
    daemon.terminate()
    try:
        daemon.wait(20)
    except subprocess.TimeoutExpired:
        daemon.kill()
        daemon.wait()
