package table

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"
)

func cells(lines ...string) (rows [][]string) {
	for _, line := range lines {
		rows = append(rows, strings.Split(line, "|"))
	}
	return rows
}

func printed(t *testing.T, width int, write func(Printer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(Printer{&out, width}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestRowsGiveWayInOrder(t *testing.T) {
	rows := cells(
		"traffic|ports|scheduler|verdict|delay|p50|max",
		"uniform|16|mwm|stable|1.5 ± 0.1|1|20",
		"uniform|16|islip|stable|2.5 ± 0.1|2|30",
		"diagonal|16|mwm|stable|3.5 ± 0.1|3|40")
	whole := `traffic   ports  scheduler  verdict  delay      p50  max
uniform   16     mwm        stable   1.5 ± 0.1  1    20
uniform   16     islip      stable   2.5 ± 0.1  2    30
diagonal  16     mwm        stable   3.5 ± 0.1  3    40
`
	for width, want := range map[int]string{0: whole, 56: whole, 55: `ports 16

traffic   scheduler  verdict  delay      p50  max
uniform   mwm        stable   1.5 ± 0.1  1    20
uniform   islip      stable   2.5 ± 0.1  2    30
diagonal  mwm        stable   3.5 ± 0.1  3    40
`, 26: `ports 16, verdict stable

scheduler  delay      max

traffic uniform
mwm        1.5 ± 0.1  20
islip      2.5 ± 0.1  30

traffic diagonal
mwm        3.5 ± 0.1  40

No room for p50.
A pipe, as to less -S,
gets every column.
`} {
		got := printed(t, width, func(p Printer) error {
			return p.Rows(rows, Needs{Vital: []string{"verdict", "delay"}, Spare: []string{"max", "p50"}})
		})
		if got != want {
			t.Errorf("%d columns:\n%s\nwant\n%s", width, got, want)
		}
	}
}

func TestAGroupWithoutValuesHasASubheading(t *testing.T) {
	rows := cells("buffer|scheduler|delay", "4|mwm|1.5", "4|islip|2.5", "-|mwm|3.5")
	want := "scheduler  delay\n\nbuffer 4\nmwm        1.5\nislip      2.5\n\nbuffer -\nmwm        3.5\n"
	if got := printed(t, 20, func(p Printer) error { return p.Rows(rows, Needs{Vital: []string{"delay"}}) }); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAWideMatrixComesInBlocks(t *testing.T) {
	rows := cells("|first|second|third", "a|1|2|3", "日本|4|5|6", "A remark that is too long.")
	want := "      first  second\na     1      2\n日本  4      5\n\n      third\na     3\n日本  6\nA remark that is too\nlong.\n"
	if got := printed(t, 20, func(p Printer) error { return p.Matrix(rows) }); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTextHangsUnderItsLastColumn(t *testing.T) {
	want := "  mwm  the heaviest\n       matching\nshort\n"
	if got := printed(t, 20, func(p Printer) error { return p.Text("  mwm  the heaviest matching\nshort\n") }); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// Each cell ends in its own character, which must come out however the cell is broken.
func TestAnyTableFitsAndLosesNothingUnsaid(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		rows, mark := make([][]string, 2+random.IntN(4)), 'Ѐ'
		for k := range 2 + random.IntN(7) {
			for i := range rows {
				rows[i] = append(rows[i], fmt.Sprintf("%s%c", strings.Repeat([]string{"x", "a,b", "1 ± "}[k%3], random.IntN(30)), mark))
				mark++
			}
		}
		limit := 20 + random.IntN(100)
		for name, write := range map[string]func(Printer) error{
			"rows":   func(p Printer) error { return p.Rows(rows, Needs{Vital: rows[0][1:2]}) },
			"facts":  func(p Printer) error { return p.Facts(rows) },
			"matrix": func(p Printer) error { return p.Matrix(rows) },
		} {
			text := printed(t, limit, write)
			for line := range strings.SplitSeq(text, "\n") {
				if utf8.RuneCountInString(line) > limit {
					t.Fatalf("%s are wider than %d:\n%s", name, limit, text)
				}
			}
			for r := 'Ѐ'; r < mark; r++ {
				if !strings.ContainsRune(text, r) {
					t.Fatalf("%s lack %c:\n%s", name, r, text)
				}
			}
		}
	}
}
