package traffic

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"path/filepath"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic/internal/sizetable"
)

const (
	defaultCellBytes = 64
	maxCellBytes     = 1 << 16
)

// FlowSizes says which table a model's flows are drawn from, and how it was read.
type FlowSizes struct {
	Table     string  `json:"table"`            // a built-in name, or a file
	SHA256    string  `json:"sha256,omitempty"` // of the file
	Between   string  `json:"between"`          // "linear" or "steps"
	Unit      float64 `json:"unit"`             // the bytes that a size of 1 stands for
	CellBytes int     `json:"cell_bytes"`
	MeanBytes float64 `json:"mean_bytes"`
	MeanCells float64 `json:"mean_cells"` // each flow fills its last cell
}

// FlowSizes returns nil unless the arrivals are flows.
func (m *Model) FlowSizes() *FlowSizes {
	if m.arrivals.Name != flowsName {
		return nil
	}
	return new(m.sizes)
}

// readSizes finds the table that the arrivals name, and turns it into cells.
func (m *Model) readSizes(dir string, cellBytes int) error {
	s := m.arrivals
	m.sizes = FlowSizes{Table: s.Text("sizes"), Between: s.Text("between"), Unit: s.Float("unit"), CellBytes: cmp.Or(cellBytes, defaultCellBytes)}
	table := sizetable.Published[m.sizes.Table]
	switch {
	case cellBytes < 0 || cellBytes > maxCellBytes:
		return usage.Errorf("cell bytes must be from 1 to %d, not %d", maxCellBytes, cellBytes)
	case s.Given(spec.FileKey) && s.Given("sizes"):
		return usage.Errorf("flows take their sizes from a built-in table or from a file, not both")
	case s.Given(spec.FileKey):
		file, err := m.readFile(dir)
		if err != nil {
			return err
		}
		table = file.Table
	case s.Given("unit"):
		return usage.Errorf("the unit is that of a file's sizes; the built-in tables are in bytes")
	}
	table.Steps = m.sizes.Between == "steps"
	m.cells = table.Scaled(m.sizes.Unit, float64(m.sizes.CellBytes))
	if largest := m.cells.Largest(); largest > queues.MaxPortCells {
		return usage.Errorf("the largest flow of %s has %.4g cells, and the limit is %d; use larger cells", m.sizes.Table, largest, queues.MaxPortCells)
	}
	const millionths = 1e6 // the rest is the rounding of the shares
	m.sizes.MeanBytes, m.sizes.MeanCells = math.Round(table.Mean()*m.sizes.Unit*millionths)/millionths, m.cells.MeanWhole()
	return nil
}

func (m *Model) readFile(dir string) (sizetable.File, error) {
	m.sizes.Table = m.arrivals.Text(spec.FileKey)
	path := m.sizes.Table
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	in, err := textfile.Open(path)
	if err != nil {
		return sizetable.File{}, err
	}
	defer in.Close()
	hash := sha256.New()
	file, err := sizetable.Read(path, io.TeeReader(in, hash))
	if err != nil {
		return file, err
	}
	m.sizes.SHA256 = hex.EncodeToString(hash.Sum(nil))
	if file.NotBytes != "" && !m.arrivals.Given("unit") {
		m.warnings = append(m.warnings, fmt.Sprintf("%s: its sizes are read as bytes, but %s; give their bytes with unit=, such as 1460 for packets", m.sizes.Table, file.NotBytes))
	}
	if file.StatedMean != 0 {
		m.heedMean(file)
	}
	return file, nil
}

// heedMean lets a stated mean say how the table is meant, unless the user has.
func (m *Model) heedMean(file sizetable.File) {
	means := map[string]float64{"linear": file.Mean(), "steps": sizetable.Table{Points: file.Points, Steps: true}.Mean()}
	off := func(between string) float64 { return math.Abs(means[between]/file.StatedMean - 1) }
	const near = 0.01
	if !m.arrivals.Given("between") && off("steps") < min(off("linear"), near) {
		m.sizes.Between = "steps"
	}
	if between := m.sizes.Between; off(between) > near {
		m.warnings = append(m.warnings, fmt.Sprintf("%s: it states a mean of %g, but with between=%s its rows give %.6g", m.sizes.Table, file.StatedMean, between, means[between]))
	}
}
