//go:build unix && slurm

package cli_test

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

const slurmConfig = `ClusterName=test
SlurmctldHost=HOST(LOOPBACK)
SlurmctldPort=PORT1
SlurmdPort=PORT2
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=USER
SlurmdUser=USER
AuthType=auth/munge
AuthInfo=socket=DIR/munge.socket
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ReturnToService=2
MaxArraySize=3
NodeName=HOST NodeAddr=LOOPBACK CPUs=4
PartitionName=main Nodes=HOST Default=YES State=UP
`

// startSlurm runs a cluster of one node, on loopback, until the test ends.
func startSlurm(l *lab) {
	dir := l.TempDir()
	l.must(os.Chmod(dir, 0o755)) // munged wants its socket within everyone's reach
	l.must(os.Chmod(filepath.Dir(dir), 0o755))
	host, err := os.Hostname()
	l.must(err)
	// Under NoInAddrAny the daemons listen where the host's name points.
	addresses, err := net.DefaultResolver.LookupIP(l.Context(), "ip4", host)
	l.must(err)
	if !addresses[0].IsLoopback() {
		l.Fatalf("the cluster must stay on loopback, but %s is %s; put it at 127.0.0.1 in /etc/hosts", host, addresses[0])
	}
	host, _, _ = strings.Cut(host, ".")
	me, err := user.Current()
	l.must(err)
	ports := freePorts(l, 2)
	config := strings.NewReplacer("HOST", host, "LOOPBACK", addresses[0].String(), "PORT1", ports[0], "PORT2", ports[1], "USER", me.Username, "DIR", dir).Replace(slurmConfig)
	in := func(name string) string { return filepath.Join(dir, name) }
	l.must(os.WriteFile(in("slurm.conf"), []byte(config), 0o644))
	l.must(os.WriteFile(in("munge.key"), []byte(rand.Text()+rand.Text()), 0o600))
	l.env = []string{"SLURM_CONF=" + in("slurm.conf")}

	startDaemon(l, "munged", "-F", "--key-file="+in("munge.key"), "--socket="+in("munge.socket"),
		"--pid-file="+in("munged.pid"), "--seed-file="+in("munged.seed"))
	l.await("munged", func() bool { _, err := os.Stat(in("munge.socket")); return err == nil })
	startDaemon(l, "slurmctld", "-D")
	startDaemon(l, "slurmd", "-D")
	l.await("an idle node", func() bool { return ask(l, "sinfo", "-h", "-o", "%t") == "idle" })
	l.Cleanup(func() { // a job would outlive the daemons
		ask(l, "scancel", "--partition=main")
		l.await("the jobs to end", func() bool { return queued(l) == "" })
	})
}

func freePorts(l *lab, n int) (ports []string) {
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		l.must(err)
		defer listener.Close()
		ports = append(ports, fmt.Sprint(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports
}

func startDaemon(l *lab, program string, args ...string) {
	log, err := os.Create(filepath.Join(l.dir, program+".log"))
	l.must(err)
	daemon := exec.Command(program, args...)
	daemon.Env, daemon.Stdout, daemon.Stderr = append(os.Environ(), l.env...), log, log
	l.must(daemon.Start())
	l.Cleanup(func() {
		_ = daemon.Process.Signal(syscall.SIGTERM) // it may be dead already
		overdue := time.AfterFunc(20*time.Second, func() { _ = daemon.Process.Kill() })
		_ = daemon.Wait()
		overdue.Stop()
		log.Close()
		if text, _ := os.ReadFile(log.Name()); l.Failed() {
			l.Logf("%s:\n%s", program, text)
		}
	})
}

// ask returns what one of Slurm's commands prints, also during clean-up.
func ask(l *lab, program string, args ...string) string {
	cmd := exec.Command(program, args...)
	cmd.Env = append(os.Environ(), l.env...)
	out, _ := cmd.CombinedOutput()
	return strings.TrimSpace(string(out))
}

func queued(l *lab) string { return ask(l, "squeue", "-h", "--array", "-o", "%i %T") }

func TestSlurm(t *testing.T) {
	const (
		home  = `my "study" it's $HOME #1 %j`
		study = home + "/study.toml"
		out   = home + "/o u t"
		text  = `title = "it's \"$(touch a)\" ;\n#SBATCH --hold"
ports = 3
patterns = ["matrix:file=rates.csv"]
schedulers = ["mwm", "oq", "rotor"]
slots = 20000
`
	)
	l := lab{T: t, dir: t.TempDir()}
	l.write(home+"/rates.csv", "0.2,0.1,0.1\n0.1,0.2,0.1\n0.1,0.1,0.2\n")
	l.write(study, text)
	startSlurm(&l)
	drain := func() { l.await("the queue to empty", func() bool { return queued(&l) == "" }) }
	log := func(name string) string {
		logs, _ := filepath.Glob(filepath.Join(l.dir, out, "slurm", "2*", name))
		if len(logs) == 0 {
			t.Fatalf("there is no %s", name)
		}
		text, err := os.ReadFile(logs[len(logs)-1])
		l.must(err)
		return string(text)
	}
	l.run("switchsim", "sweep", study, "--out", "local")

	t.Log("The jobs outlive the executable and the study file, and one task is cancelled while it runs.")
	l.run("sh", "-c", `mkdir own && cp "$(command -v switchsim)" own/`)
	said := l.finish(l.start("hang", filepath.Join(l.dir, "own", "switchsim"), "sweep", study, "--out", out, "--slurm",
		"--", "--begin=now+2", "-t", "7", `--comment=a "b" $c #d`), 0)
	l.must(os.RemoveAll(filepath.Join(l.dir, "own")))
	l.write(study, "no longer a study")
	l.requireText(said, "3 points in 3 tasks")
	array := regexp.MustCompile(`array job (\d+)`).FindStringSubmatch(said)[1]
	job := ask(&l, "scontrol", "show", "job", array+"_2")
	for _, want := range []string{"TimeLimit=00:07:00", `Comment=a "b" $c #d`, "JobName=it-s-touch-a-SBATCH---hold"} {
		l.requireText(job, want)
	}
	l.await("the task with the rotor", l.trapped)
	l.run("scancel", array+"_2")
	drain()
	l.requireText(log("report.log"), "missing: rotor, ports 3")
	l.requireText(log("report.log"), "lacks 1 of 3 points")

	t.Log("Resubmission runs what is missing.")
	l.write(study, text)
	l.requireText(l.run("switchsim", "sweep", study, "--out", out, "--slurm"), "1 point in 1 task")
	drain()
	l.requireRecords(out, l.records("local"))

	t.Log("More points than an array may have tasks, from the printed script.")
	l.write(study, text+"loads = [0.4, 0.5, 0.6, 0.7]")
	l.run("switchsim", "sweep", study, "--out", "local")
	l.run("sh", "-c", `switchsim sweep "$0" --out "$1" --print-script --workers 2 -- '--comment=e\f "g" #h' >job.sh`, study, out)
	if jobs := queued(&l); jobs != "" {
		t.Fatalf("--print-script queued %s", jobs)
	}
	array = strings.TrimSpace(l.run("sbatch", "--parsable", "job.sh"))
	job = ask(&l, "scontrol", "show", "job", array+"_2")
	l.requireText(job, "CPUs/Task=2")
	l.requireText(job, `Comment=e\f "g" #h`)
	drain()
	l.requireText(log("task-2.log"), "task 2: 3 points")
	l.requireText(l.run("switchsim", "sweep", study, "--out", out, "--slurm"), "12 stored, 0 to run")
	if jobs := queued(&l); jobs != "" {
		t.Fatalf("a finished study queued %s", jobs)
	}
	l.requireRecords(out, l.records("local"))

	t.Log("A plug-in's command means in a job what it means here.")
	l.write(study, pluginStudy)
	flag := awkwardPlugin(l)
	l.run("switchsim", "sweep", study, "--out", "local", flag)
	l.run("switchsim", "sweep", study, "--out", out, flag, "--slurm")
	drain()
	l.requireRecords(out, l.records("local"))

	t.Log("sbatch's refusal reaches the user.")
	l.write(study, text)
	refused := l.start("none", "switchsim", "sweep", study, "--out", "refused", "--slurm", "--", "--partition=absent")
	l.requireText(l.finish(refused, 1), "invalid partition")
}
