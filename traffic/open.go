package traffic

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/switchsim/switchsim/internal/matrixfile"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/internal/ratefile"
)

// A Setup describes synthetic traffic as a command or a study does.
type Setup struct {
	Pattern  string  // "" is uniform
	Arrivals string  // "" is bernoulli
	Ports    int     // 0 takes the size of the pattern's file
	Load     float64 // 0 keeps the rates of the pattern's file
	Dir      string  // what relative file names start from; "" is the working directory

	CellBytes int // that flows are cut into; 0 means 64
}

// Open is [New] for a pattern that may take its rates from a file, as
// "matrix:file=rates.csv" does.
func Open(s Setup) (*Model, error) {
	shape, err := spec.Parse("pattern", cmp.Or(s.Pattern, "uniform"), spec.Patterns)
	if err != nil {
		return nil, err
	}
	process, err := spec.Parse("arrival process", cmp.Or(s.Arrivals, "bernoulli"), spec.Arrivals)
	if err != nil {
		return nil, err
	}
	if process.Name != flowsName {
		return s.open(shape, process.String())
	}
	m, err := s.open(shape, flowsName)
	if err != nil {
		return nil, err
	}
	m.arrivals = process
	if err := m.readSizes(s.Dir, s.CellBytes); err != nil {
		return nil, err
	}
	return m, nil
}

func (s Setup) open(shape spec.Spec, arrivals string) (*Model, error) {
	if !shape.Given(spec.FileKey) {
		return New(s.Ports, shape.String(), arrivals, s.Load)
	}
	path := shape.Text(spec.FileKey)
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.Dir, path)
	}
	file, err := ratefile.Read(path, shape.Int("line"), matrixfile.Labels(shape.Text("labels")))
	if err != nil {
		return nil, err
	}
	rates := file.Rates
	if s.Ports != 0 && len(rates) != s.Ports {
		return nil, usage.Errorf("%s has rates for %d ports, and the switch has %d", path, len(rates), s.Ports)
	}
	m, err := FromRates(rates, arrivals, s.Load)
	if busiest := (pattern{rows: rates}).busiest(); err != nil && s.Load == 0 && busiest > 0 {
		return nil, usage.Errorf("%s: as written, the rates give the busiest input %.6g cells a slot; --load scales the matrix, whatever its unit (%w)", path, busiest, err)
	}
	if err != nil {
		return nil, usage.Errorf("%s: %w", path, err)
	}
	m.name, m.digest, m.warnings = shape.String(), file.SHA256, file.Warnings
	return m, nil
}

// Pattern returns the pattern in its one spelling, or "" for a model of [FromRates].
func (m *Model) Pattern() string { return m.name }

// PatternSHA256 returns the digest of the file that the pattern was read from, or "".
func (m *Model) PatternSHA256() string { return m.digest }

// Warnings say how a file was taken where it could be taken otherwise.
func (m *Model) Warnings() []string { return slices.Clone(m.warnings) }

// Arrivals returns the arrival process in its one spelling.
func (m *Model) Arrivals() string { return m.arrivals.String() }
