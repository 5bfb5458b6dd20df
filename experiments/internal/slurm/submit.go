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
	jobID       = regexp.MustCompile(`(?m)^(\d+)(?:;\S+)?$`)
)

// ArrayLimit asks the cluster how many tasks, numbered from 0, an array may have.
func ArrayLimit(ctx context.Context) (int, error) {
	config, _, err := run(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	return arrayLimit(config)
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

// Submit queues a script. It returns the job's id and what else sbatch said.
// Options given here outrank the script's, and the SBATCH_ variables too.
func Submit(ctx context.Context, script string, options ...string) (id, remarks string, err error) {
	out, remarks, err := run(ctx, "sbatch", slices.Concat([]string{"--parsable"}, options, []string{script})...)
	// With --wait, sbatch ends with the status of a job that it did queue.
	if match := jobID.FindStringSubmatch(out); match != nil {
		return match[1], remarks, ctx.Err()
	}
	if err == nil {
		err = fmt.Errorf("sbatch queued no job: %s", strings.TrimSpace(out+remarks))
	}
	return "", "", err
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
