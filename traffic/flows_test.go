package traffic_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/sharedtest"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic"
)

func flowFiles(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range map[string]string{
		"sizes": "0 0\n640 100\n", "stepped": "550\n100 0.5\n1000 1\n", "packets": "1 1 0\n3 1 1\n", "vast": "1e12 1\n",
		"rates": "0.5,0.1,0\n0,0,0\n0.1,0,0.1\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestFlowsOfferEachQueueItsRate(t *testing.T) {
	dir := flowFiles(t)
	for pattern, load := range map[string]float64{"uniform": 0.8, "diagonal": 1.5, "hotspot:share=0.5": 0.3, "matrix:file=rates": 0} {
		m, err := traffic.Open(traffic.Setup{Pattern: pattern, Arrivals: "flows:file=sizes", Ports: 3, Load: load, Dir: dir})
		if err != nil {
			t.Fatal(err)
		}
		const slots = 200_000
		var cells [3][3]float64
		var flows, busySlots float64
		source := m.Source(1).(traffic.FlowSource)
		for slot, batch, _ := source.NextFlows(); slot < slots; slot, batch, _ = source.NextFlows() {
			busySlots++
			for _, f := range batch {
				cells[f.Input][f.Output] += float64(f.Cells)
				flows++
			}
		}
		for k := range 9 {
			// Sizes are 1 to 10 cells, so a count's variance is 38.5/5.5 times its mean.
			if got, want := cells[k/3][k%3], slots*m.Rate(k/3, k%3); math.Abs(got-want) > 4*math.Sqrt(7*want) {
				t.Errorf("%s: queue %d got %g cells, want %g", pattern, k, got, want)
			}
		}
		if got, want := busySlots/slots, 1-math.Exp(-flows/slots); math.Abs(got-want) > 0.004 {
			t.Errorf("%s: %g of the slots have a flow, and a Poisson process has %g", pattern, got, want)
		}
	}
}

func checkSizes(t *testing.T, dir, options string, mean float64, warning string) {
	t.Helper()
	m, err := traffic.Open(traffic.Setup{Arrivals: "flows:" + options, Ports: 2, Load: 0.5, Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	warnings := strings.Join(m.Warnings(), "")
	if got := m.FlowSizes().MeanBytes; math.Abs(got/mean-1) > 1e-5 || !strings.Contains(warnings, warning) || warning == "" && warnings != "" {
		t.Errorf("%s: the mean is %g, want %g; warnings %q, want %q", options, got, mean, warnings, warning)
	}
}

func TestFlowSizesSayHowTheyWereRead(t *testing.T) {
	dir := flowFiles(t)
	checkSizes(t, dir, "sizes=websearch", 1711550, "")
	checkSizes(t, dir, "between=steps", 2434900, "")
	checkSizes(t, dir, "sizes=datamining", 5116.6*1460, "")
	checkSizes(t, dir, "sizes=hadoop", 120421, "")
	checkSizes(t, dir, "file=stepped", 550, "")
	checkSizes(t, dir, "file=stepped,between=linear", 325, "states a mean of 550")
	checkSizes(t, dir, "file=packets", 2, "unit=")
	checkSizes(t, dir, "file=packets,unit=1460", 2920, "")
	for options, want := range map[string]string{"file=sizes,sizes=hadoop": "not both", "unit=8": "in bytes", "file=vast": "larger cells", "file=absent": "absent"} {
		if _, err := traffic.Open(traffic.Setup{Arrivals: "flows:" + options, Ports: 2, Load: 0.5, Dir: dir}); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", options, err, want)
		}
	}
}

func TestTheFieldsTablesHaveTheirMeans(t *testing.T) {
	dir := sharedtest.Path(t, "workloads")
	for options, means := range map[string][2]float64{
		"websearch-packets.txt,unit=1": {1140.98, 1622.94}, "datamining-packets.txt,unit=1": {5116.6, 9467.1},
		"websearch-bytes.txt": {1711550, 2434900}, "hadoop-percent.txt": {120421, 183897}, "hadoop-inter-rack.csv": {3423728, 4865996},
	} {
		checkSizes(t, dir, "file="+options, means[0], "")
		checkSizes(t, dir, "between=steps,file="+options, means[1], "")
	}
	checkSizes(t, dir, "file=made-mean-first.txt", 1610, "")
	checkSizes(t, sharedtest.Path(t, "inputs"), "file=flow-size-cdf.txt", 25900, "")
}
