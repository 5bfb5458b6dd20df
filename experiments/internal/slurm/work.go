package slurm

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/switchsim/switchsim/internal/atomicfile"
	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/results"
)

const workFile = "points.json"

// Work is what a job array has to do. Only the build that wrote it reads it,
// so neither it nor the command slurm-task is promised.
type Work struct {
	StudyDir string          `json:"dir"`
	Tasks    int             `json:"tasks"`
	Points   []results.Point `json:"points"`
}

// A Request is what the user asks of the jobs.
type Request struct {
	Title      string
	Workers    int // for each task; 0 leaves that to Slurm
	MaxRunning int // tasks at once; 0 is no limit
	PNG        bool
	NoTitles   bool
	Options    Options
	Plugins    []string // the flags that name them
}

// Prepare leaves the work, a copy of the program and two scripts in a new
// folder under the result folder's slurm/.
func (w Work) Prepare(folder string, r Request) (array, report Job, err error) {
	dir, program, err := w.store(folder)
	if err != nil {
		return array, report, err
	}
	own := []string{fmt.Sprintf("--array=0-%d", w.Tasks-1)}
	if r.MaxRunning > 0 {
		own[0] += "%" + strconv.Itoa(r.MaxRunning)
	}
	if r.Workers > 0 {
		own = append(own, "--cpus-per-task="+strconv.Itoa(r.Workers))
	}
	draw := []string{program, "report", FolderOf(dir)}
	if r.PNG {
		draw = append(draw, "--png")
	}
	if r.NoTitles {
		draw = append(draw, "--no-titles")
	}
	task := "exec " + shell.Command(slices.Concat([]string{program, "slurm-task"}, r.Plugins, []string{dir})...)
	if len(r.Plugins) > 0 { // their commands mean what they do here
		here, err := os.Getwd()
		if err != nil {
			return array, report, err
		}
		task = shell.Command("cd", here) + " && " + task
	}
	array = Job{
		Name: r.Title, Dir: dir, File: "array.sh", Log: "task-%a.log", Options: slices.Concat(own, r.Options.words("%a")),
		// Without --cpus-per-task, as under --exclusive, a task uses all the cores that it was given.
		Command: task + ` "$SLURM_ARRAY_TASK_ID" "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"`,
	}
	report = Job{Name: "report " + r.Title, Dir: dir, File: "report.sh", Log: "report.log", Options: r.Options.without("exclusive").words("report"), Command: "exec " + shell.Command(draw...)}
	if err := array.write(); err != nil {
		return array, report, err
	}
	return array, report, report.write()
}

// FolderOf returns the result folder that a submission's folder lies in.
func FolderOf(dir string) string { return filepath.Join(dir, "..", "..") }

// ReadWork reads the work in a submission's folder.
func ReadWork(dir string) (w Work, err error) {
	text, err := atomicfile.Read(filepath.Join(dir, workFile))
	if err != nil {
		return w, err
	}
	if err := json.Unmarshal(text, &w); err != nil {
		return w, fmt.Errorf("%s: %w", workFile, err)
	}
	return w, nil
}

// store returns the absolute paths of the submission's folder and of its program.
func (w Work) store(folder string) (dir, program string, err error) {
	parent, err := filepath.Abs(filepath.Join(folder, "slurm"))
	if err != nil {
		return "", "", err
	}
	dir = filepath.Join(parent, time.Now().Format("2006-01-02-150405.000000"))
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", "", err
	}
	err = atomicfile.Write(filepath.Join(dir, workFile), func(out io.Writer) error { return json.NewEncoder(out).Encode(w) })
	if err != nil {
		return "", "", err
	}
	program, err = copyProgram(filepath.Join(parent, "build-"+version.Build()))
	return dir, program, err
}

// copyProgram copies the running executable, which may have a user's own
// schedulers in it, and which `go run` deletes as soon as it exits.
func copyProgram(dir string) (string, error) {
	name, err := os.Executable()
	if err != nil {
		return "", err
	}
	to := filepath.Join(dir, filepath.Base(name))
	if info, err := os.Stat(to); err == nil && info.Mode()&0o100 != 0 {
		return to, nil
	}
	program, err := os.ReadFile(name)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	if err := atomicfile.WriteBytes(to, program); err != nil {
		return "", err
	}
	return to, os.Chmod(to, 0o755)
}
