package results

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/usage"
)

// What a row writes, it reads back as the same point.
func FuzzParameters(f *testing.F) {
	for _, text := range []string{"8", "1e3", "0.5", "auto", "true", "10G", "5 ms", "0x10", "mwm:weight=sqrt"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, row := range parameters.Rows {
			p, again := parameters.Blank("replay"), parameters.Blank("replay")
			if err := row.Set(&p, text); err != nil {
				if !usage.Is(err) {
					t.Errorf("%s: not a usage error: %v", row.Name, err)
				}
				continue
			}
			if written := row.Text(p); written != "" {
				if err := row.Set(&again, written); err != nil || !reflect.DeepEqual(p, again) {
					t.Errorf("%s: %q is written as %q, which reads as another value (%v)", row.Name, text, written, err)
				}
			}
		}
	})
}

func TestEveryFieldOfAPointHasARow(t *testing.T) {
	p := parameters.Blank("replay")
	for _, row := range parameters.Rows {
		values := []string{"1", row.Default}
		if row.Choices != nil {
			values = append(values, row.Choices()...)
		}
		for _, text := range values {
			if row.Text(p) == "" || row.Type == param.Seed {
				_ = row.Set(&p, text) // one of them suits the row
			}
		}
	}
	generated := parameters.Default("run")
	p.CellBytes = generated.CellBytes                                                                                                      // a trace has its own
	if err := parameters.Named("reconfiguration").Set(&p, "3.84 ns"); err != nil || math.Abs(p.ReconfigurationSeconds/3.84e-9-1) > 1e-15 { // its second field
		t.Errorf("got %g s, %v", p.ReconfigurationSeconds, err)
	}
	for _, v := range []reflect.Value{reflect.ValueOf(p), reflect.ValueOf(p.Config), reflect.ValueOf(*p.Trace)} {
		for field, value := range v.Fields() {
			if value.IsZero() && !strings.HasSuffix(field.Name, "SHA256") {
				t.Errorf("no row sets %s", field.Name)
			}
		}
	}
}
