package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// cellFiles names the files that one run lists its cells in; "" is none.
type cellFiles struct{ arrivals, departures string }

// cellFiles returns the files of point k. The first point writes the
// arrivals. With several, cells.csv becomes cells-1-mwm.csv and so on.
func (f *simulationFlags) cellFiles(points []results.Point, k int) cellFiles {
	files := cellFiles{departures: f.departures}
	if k == 0 {
		files.arrivals = f.arrivals
	}
	if f.departures != "" && len(points) > 1 {
		name := spec.Split(points[k].Scheduler).Name
		extension := filepath.Ext(f.departures)
		files.departures = fmt.Sprintf("%s-%d-%s%s", strings.TrimSuffix(f.departures, extension), k+1, name, extension)
	}
	return files
}

// checkCellFiles refuses to write over a file that the command reads or writes already.
func (f *simulationFlags) checkCellFiles(points []results.Point) error {
	if points[0].Replications > 1 && f.departures+f.arrivals != "" {
		return usage.Errorf("--departures and --write-arrivals record one run, so they cannot go with --replications")
	}
	taken := inputFiles(points[0])
	for k := range points {
		files := f.cellFiles(points, k)
		for _, name := range []string{files.arrivals, files.departures} {
			if name == "" {
				continue
			}
			for _, other := range taken {
				if sameFile(name, other) {
					return usage.Errorf("will not write cells to %s: this command already uses that file", name)
				}
			}
			taken = append(taken, name)
		}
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
func (files cellFiles) open() (observer switchsim.Observer, closeAll func() error, err error) {
	arrivals, err := createRows(files.arrivals, "slot,input,output")
	if err != nil {
		return observer, nil, err
	}
	departures, err := createRows(files.departures, "slot,input,output,arrival_slot")
	if err != nil {
		return observer, nil, errors.Join(err, arrivals.close())
	}
	if arrivals != nil {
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
	return observer, func() error { return errors.Join(arrivals.close(), departures.close()) }, nil
}

// rows is a CSV file of integers. Once a write has failed, all later ones do.
type rows struct {
	file   *os.File
	buffer *bufio.Writer
}

// createRows returns nil for an empty name.
func createRows(name, header string) (*rows, error) {
	if name == "" {
		return nil, nil
	}
	file, err := os.Create(name)
	if err != nil {
		return nil, usage.Errorf("cannot write cells: %w", err)
	}
	r := &rows{file: file, buffer: bufio.NewWriterSize(file, 1<<16)}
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
	return errors.Join(r.buffer.Flush(), r.file.Close())
}
