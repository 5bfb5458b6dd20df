package page

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// readTick reads a label as a reader would.
func readTick(t *testing.T, label string) float64 {
	text := strings.NewReplacer("−", "-", "×10^", "e", "10^", "1e", "k", "e3", "M", "e6", "G", "e9", "T", "e12").Replace(label)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatalf("tick %q: %v", label, err)
	}
	return value
}

func TestAxisCoversItsValuesAndLabelsThemTruly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		size := math.Pow10(random.IntN(19) - 9)
		var values []float64
		for range 1 + random.IntN(5) {
			n := random.IntN(1 << random.IntN(14))
			values = append(values, float64(n)*size)
		}
		s := Axis{Log: random.IntN(2) == 0}.fit(values, nil)
		slices.Sort(values)
		last := 0.0
		for _, value := range slices.Compact(values) {
			at := s.at(value)
			if !(at > last && at < 1) {
				t.Fatalf("%g is at %g, after a smaller value at %g", value, at, last)
			}
			last = at
		}
		labels := 0
		for _, tick := range s.ticks {
			if !tick.IsMinor() {
				labels++
				if read := readTick(t, tick.Label); math.Abs(read-tick.Value) > 1e-9*math.Abs(read) {
					t.Fatalf("the tick at %g says %s", tick.Value, tick.Label)
				}
			}
		}
		if labels < 2 {
			t.Fatalf("ticks %v cannot be read as a scale", s.ticks)
		}
	}
}

func TestTableOfLines(t *testing.T) {
	got := Lines{X: Axis{Label: "x"}, Y: Axis{Label: "y"}, Series: []Series{
		{Name: "a", Points: []Point{{2, Value{Y: 3.6149, Low: 3.5749, High: 3.6549}}, {1, Value{Y: 123456.7}}}},
		{Name: "b", Points: []Point{{2, Value{Y: 9, Mark: Off, Note: "unstable"}}, {3, Value{Y: 5, Low: 4, High: 8, Mark: Loose, Note: "undecided"}}}},
	}}.table()
	want := Table{Caption: "y", Head: []string{"x", "a", "b"}, Rows: [][]string{
		{"1", "123457", ""}, {"2", "3.615 ± 0.040", "unstable"}, {"3", "", "5 (4 to 8) (undecided)"},
	}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("table = %+v, want %+v", got, want)
	}
}
