package trace_test

import (
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/sharedtest"
	"github.com/switchsim/switchsim/traffic"
	"github.com/switchsim/switchsim/traffic/trace"
)

func TestListsOfFlowsAsPeopleBringThem(t *testing.T) {
	// A cell of 1000 bytes takes 80 ns, and the flows are 1 ms apart.
	want := [][4]int64{{0, 1, 2, 40}, {12500, 1, 3, 30000}, {25000, 1, 0, 900}, {37500, 2, 3, 18000}, {50000, 1, 3, 7}}
	for name, columns := range map[string]string{"flows-over-16MiB.csv": "", "flows-ns3-style.txt": "src=1,dst=2,bytes=5,time=6"} {
		files, err := trace.Open(t.Context(), sharedtest.Path(t, "inputs"), nil, name)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { files.Close() })
		scanned, err := files.Scan(t.Context(), trace.Options{Ports: 4, CellBytes: 1000, Columns: columns, Flows: true})
		if err != nil {
			t.Fatal(err)
		}
		source, err := scanned.Source(t.Context(), trace.Timing{LineRate: 100e9}, nil)
		var got [][4]int64
		for err == nil {
			slot, flows, end := source.(traffic.FlowSource).NextFlows()
			for _, f := range flows {
				got = append(got, [4]int64{slot, int64(f.Input), int64(f.Output), int64(f.Cells)})
			}
			err = end
		}
		if !errors.Is(err, io.EOF) || !slices.Equal(got, want) || scanned.Info().Cells != 48947 {
			t.Errorf("%s gives %v, %v", name, got, err)
		}
	}
}
