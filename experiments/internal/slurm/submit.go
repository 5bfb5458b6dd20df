package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
)

// DefaultArrayLimit is Slurm's MaxArraySize where a site has not set it.
const DefaultArrayLimit = 1001

var (
	arrayLimits = regexp.MustCompile(`(?im)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)
	jobID       = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?$`)
	jobLimit    = regexp.MustCompile(`(?i)MaxSubmit|GrpSubmit|job submit limit|MaxJobCount|Resource temporarily unavailable`)
)

// ArrayLimit asks how many tasks, numbered from 0, an array may have on each of
// the clusters, or without any on the local one.
func ArrayLimit(ctx context.Context, clusters []string) (int, error) {
	var configs string
	for _, name := range clusters {
		if config, _, err := run(ctx, "scontrol", "--clusters="+name, "show", "config"); err == nil { // else sbatch will say why
			configs += config + "\n"
		}
	}
	if configs == "" {
		var err error
		if configs, _, err = run(ctx, "scontrol", "show", "config"); err != nil {
			return 0, err
		}
	}
	return arrayLimit(configs)
}

func arrayLimit(config string) (int, error) {
	var limits []int
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil {
			limits = append(limits, n)
		}
	}
	if len(limits) == 0 {
		return 0, errors.New("scontrol show config gives no MaxArraySize")
	}
	return slices.Min(limits), nil
}

// An Answer is what sbatch said.
type Answer struct {
	ID      string // "" under --test-only
	Cluster string // where the job went, if there was a choice
	Remarks string
}

// Submit queues a job, or under testOnly expects sbatch only to try it. Its
// options, and the further ones, outrank the script's and the SBATCH_ variables.
func (j Job) Submit(ctx context.Context, testOnly bool, further ...string) (Answer, error) {
	out, remarks, err := run(ctx, "sbatch", slices.Concat([]string{"--parsable"}, j.Options, further, []string{j.Path()})...)
	// With --wait, sbatch ends with the status of a job that it did queue.
	switch match := jobID.FindStringSubmatch(out); {
	case match != nil && !testOnly:
		return Answer{match[1], match[2], remarks}, ctx.Err()
	case err != nil && jobLimit.MatchString(remarks):
		return Answer{}, fmt.Errorf("%w; each task of an array counts as a job, so try a lower --tasks", err)
	case err != nil:
		return Answer{}, err
	case testOnly:
		return Answer{Remarks: strings.TrimSpace(out + remarks)}, nil
	}
	return Answer{}, fmt.Errorf("sbatch gave no job id, so look in squeue before you try again: %s", strings.TrimSpace(out+remarks))
}

func run(ctx context.Context, program string, args ...string) (stdout, stderr string, err error) {
	var out, remarks bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdout, cmd.Stderr = &out, &remarks
	err = cmd.Run()
	stderr = strings.TrimSpace(remarks.String())
	switch {
	case ctx.Err() != nil:
		err = ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		err = usage.Errorf("Slurm's %s is not on the PATH; run this on a login node, or use --shard with another batch system", program)
	case err != nil:
		err = fmt.Errorf("%s failed (%w): %s", program, err, stderr)
	}
	return out.String(), stderr, err
}
