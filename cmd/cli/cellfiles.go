package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// The first lines of the files, which also tell what a file is.
const (
	arrivalsHeader    = "slot,input,output"
	departuresHeader  = "slot,input,output,arrival_slot"
	flowsHeader       = "slot,input,output,cells"
	completionsHeader = "slot,input,output,cells,fct"
)

// cellFiles names the files that one run lists its cells in; "" is none, and "-" standard output.
type cellFiles struct {
	arrivals, departures, completions string
	ofFlows                           bool // the arrivals are flows
}

// cellFiles returns the files of point k. The first point writes the
// arrivals. With several, cells.csv becomes cells-1-mwm.csv and so on.
func (f *simulationFlags) cellFiles(points []results.Point, k int) cellFiles {
	own := func(file string) string {
		if file == "" || len(points) == 1 {
			return file
		}
		extension := filepath.Ext(file)
		return fmt.Sprintf("%s-%d-%s%s", strings.TrimSuffix(file, extension), k+1, spec.Split(points[k].Scheduler).Name, extension)
	}
	files := cellFiles{departures: own(f.departures), completions: own(f.completions), ofFlows: hasFlows(points[k])}
	if k == 0 {
		files.arrivals = f.arrivals
	}
	return files
}

func hasFlows(p results.Point) bool {
	return spec.Split(p.Arrivals).Name == "flows" || p.Trace != nil && p.Trace.Flows
}

type listFile struct{ name, header string }

// each returns the arrivals, the departures and the completions.
func (files cellFiles) each() [3]listFile {
	header := arrivalsHeader
	if files.ofFlows {
		header = flowsHeader
	}
	return [3]listFile{{files.arrivals, header}, {files.departures, departuresHeader}, {files.completions, completionsHeader}}
}

// checkCellFiles refuses to write over a file that the command reads or writes
// already, or that holds something else.
func (a *app) checkCellFiles(f *simulationFlags, points []results.Point) error {
	switch {
	case f.departures+f.arrivals+f.completions != "" && slices.ContainsFunc(f.rows, func(p parameter) bool { return f.rangeOf(p) != nil }):
		return usage.Errorf("--departures, --completions and --write-arrivals record one setting, so they cannot go with a range")
	case points[0].Replications > 1 && f.departures+f.arrivals != "":
		return usage.Errorf("--departures and --write-arrivals record one run, so they cannot go with --replications")
	case points[0].Replications > 1 && f.completions != "":
		return usage.Errorf("--completions records one run, so it cannot go with --replications")
	case f.completions != "" && !hasFlows(points[0]):
		return usage.Errorf("--completions lists flows; use run --arrivals flows, or replay --flows")
	case f.departures == "-" && (f.arrivals == "-" || len(points) > 1):
		return usage.Errorf("standard output takes one list of cells; name a file for --departures")
	case f.completions == "-" && (f.arrivals == "-" || f.departures == "-" || len(points) > 1):
		return usage.Errorf("standard output takes one list; name a file for --completions")
	}
	taken := inputFiles(points[0])
	for k := range points {
		for _, out := range f.cellFiles(points, k).each() {
			if out.name == "" || out.name == "-" {
				continue
			}
			if slices.ContainsFunc(taken, func(other string) bool { return a.sameFile(out.name, other) }) {
				return usage.Errorf("will not write cells to %s: this command already uses that file", out.name)
			}
			if err := checkKind(out.name, out.header); err != nil {
				return err
			}
			taken = append(taken, out.name)
		}
	}
	return nil
}

// checkKind refuses a regular file that is not empty and has another first line.
func checkKind(name, header string) error {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil //nolint:nilerr // creating the file will say what is wrong
	}
	file, err := os.Open(name)
	if err != nil {
		return usage.Errorf("cannot write cells: %w", err)
	}
	defer file.Close()
	first, _ := bufio.NewReader(file).ReadSlice('\n') // a part of a line will do
	if strings.TrimRight(string(first), "\r\n") != header {
		return usage.Errorf("will not replace %s, which does not start with %s; remove it first, or name another file", name, header)
	}
	return nil
}

func inputFiles(p results.Point) (names []string) {
	for _, file := range cmp.Or(p.Trace, new(results.TraceSetup)).Files {
		names = append(names, file.Name)
	}
	for _, row := range parameters.Rows {
		if name := spec.FileOf(parameters.Given(row, p)); row.Type == param.Spec && name != "" {
			names = append(names, name)
		}
	}
	return names
}

// sameFile also knows the file behind standard input, which is the input "-".
func (a *app) sameFile(name, other string) bool {
	stdin, ok := a.stdin.(*os.File)
	if other != "-" || !ok {
		return sameFile(name, other)
	}
	infoA, errA := os.Stat(name)
	infoB, errB := stdin.Stat()
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA != nil || errB != nil {
		// A file that is yet to be made is known by its folder and its name.
		return filepath.Base(a) == filepath.Base(b) && (filepath.Dir(a) == filepath.Dir(b) || sameFile(filepath.Dir(a), filepath.Dir(b)))
	}
	return os.SameFile(infoA, infoB)
}

// open returns an observer that fills the files, and a function that ends them.
func (files cellFiles) open(stdout io.Writer) (observer switchsim.Observer, closeAll func() error, err error) {
	var opened [3]*rows
	closeAll = func() error { return errors.Join(opened[0].close(), opened[1].close(), opened[2].close()) }
	for k, file := range files.each() {
		if opened[k], err = createRows(file.name, file.header, stdout); err != nil {
			return observer, nil, errors.Join(err, closeAll())
		}
	}
	arrivals, departures, completions := opened[0], opened[1], opened[2]
	if arrivals != nil && files.ofFlows {
		observer.Flows = func(slot int64, flows []queues.Flow) (err error) {
			for _, f := range flows {
				err = arrivals.write(slot, int64(f.Input), int64(f.Output), int64(f.Cells))
			}
			return err
		}
	} else if arrivals != nil {
		observer.Arrivals = func(slot int64, cells []queues.Pair) (err error) {
			for _, c := range cells {
				err = arrivals.write(slot, int64(c.Input), int64(c.Output))
			}
			return err
		}
	}
	if departures != nil {
		observer.Departures = func(slot int64, cells []queues.Cell) (err error) {
			for _, c := range cells {
				err = departures.write(slot, int64(c.Input), int64(c.Output), c.Arrival)
			}
			return err
		}
	}
	if completions != nil {
		observer.Completions = func(slot int64, flows []queues.QueuedFlow) (err error) {
			for _, f := range flows {
				err = completions.write(f.Arrival, int64(f.Input), int64(f.Output), int64(f.Cells), slot-f.Arrival+1)
			}
			return err
		}
	}
	return observer, closeAll, nil
}

// rows is a CSV file of integers. Once a write has failed, all later ones do.
type rows struct {
	file   *os.File // nil for standard output
	buffer *bufio.Writer
}

// createRows returns nil for an empty name.
func createRows(name, header string, stdout io.Writer) (r *rows, err error) {
	if name == "" {
		return nil, nil
	}
	r = &rows{buffer: bufio.NewWriterSize(stdout, 1<<16)}
	if name != "-" {
		if r.file, err = os.Create(name); err != nil {
			return nil, usage.Errorf("cannot write cells: %w", err)
		}
		r.buffer.Reset(r.file)
	}
	_, err = r.buffer.WriteString(header + "\n")
	return r, err
}

func (r *rows) write(values ...int64) error {
	line := r.buffer.AvailableBuffer()
	for _, v := range values {
		line = append(strconv.AppendInt(line, v, 10), ',')
	}
	line[len(line)-1] = '\n'
	_, err := r.buffer.Write(line)
	return err
}

func (r *rows) close() error {
	if r == nil {
		return nil
	}
	if r.file == nil {
		return r.buffer.Flush()
	}
	return errors.Join(r.buffer.Flush(), r.file.Close())
}
