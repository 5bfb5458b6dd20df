package slurm

import "testing"

// The tests of cmd/cli with the build tag slurm give such scripts to a real sbatch.
func TestScript(t *testing.T) {
	job := Job{
		Name: "Größe: \"$(a)\"\n#SBATCH", Dir: `/a "b" 5%`, Log: "%a.log",
		Options: []string{"-p", "short", `--comment=c\d #e`}, Command: "exec true",
	}
	const want = `#!/bin/sh
#SBATCH --job-name="Größe-a-SBATCH"
#SBATCH --chdir="/a \"b\" 5%"
#SBATCH --output="/a \"b\" 5%%/%a.log"
#SBATCH -p short
#SBATCH --comment="c\\d #e"
exec true
`
	if got, err := job.Script(); got != want {
		t.Errorf("got %s(%v), want %s", got, err, want)
	}
	if script, err := (Job{Dir: "/a\nb"}).Script(); err == nil {
		t.Errorf("a line break got into %s", script)
	}
}

func TestArrayLimitIsTheLowerOfTwoSettings(t *testing.T) {
	for config, want := range map[string]int{
		"MailProg = x\nMaxArraySize            = 1001\n":                             1001,
		"MaxArraySize = 40001\nSchedulerParameters = bf_continue,max_array_tasks=50": 50,
		"MaxArraySize = 0\n": 0,
	} {
		if got, err := arrayLimit(config); got != want || err != nil {
			t.Errorf("%q: got %d (%v), want %d", config, got, err, want)
		}
	}
}
