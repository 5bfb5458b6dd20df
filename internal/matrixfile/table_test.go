package matrixfile

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/switchsim/switchsim/internal/usage"
)

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func wantError(t *testing.T, name string, err error, want string) {
	t.Helper()
	if !usage.Is(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got error %v, want a usage error with %q", name, err, want)
	}
}

func TestMatrixAsPeopleSaveIt(t *testing.T) {
	want := []float64{1.5, 2000, -3, 4, 5.25, 6, 7, 8, 9}
	for name, text := range map[string]string{
		"clean":            "1.5,2000,-3\n4,5.25,6\n7,8,9\n",
		"decimal commas":   "1,5;2000;-3\r\n4;5,25;6\r\n7;8;9",
		"tabs":             "1,5\t2000\t-3\n4\t5,25\t6\n7\t8\t9\n",
		"spaces":           "  1.5 2e3  -3\n 4 5.25 6\n\n7 8 9.0\n",
		"spaces, commas":   "1,5 2000 -3\n4 5,25 6\n7 8 9\n",
		"quotes":           `"1.5", "2,000.0" ,"-3"` + "\n4,5.25,6,\n7,8,9\n,,,\n",
		"thousands points": "1,5;2.000,0;\u22123\n4;5,25;6\n7;8;９\n",
		"thousands spaces": "sep=;\n1,5;2\u00a0000;-3\n4;5,25;6\n7;8;9\n",
		"title":            "Weights, for 3 ports\nExported,2024\n\n# note\n1.5,2000,-3\n4,5.25,6\n7,8,9\n",
		"fence":            "```\n1.5,2000,-3\n4,5.25,6\n7,8,9\n```\n",
		"column labels":    "a,b,c\n1.5,2000,-3\n4,5.25,6\n7,8,9\n",
		"row labels":       "a,1.5,2000,-3\nb,4,5.25,6\nc,7,8,9\n",
		"both, legacy":     encode(t, charmap.Windows1252, ";ä;ö;ü\nä;1,5;2000;-3\nö;4;5,25;6\nü;7;8;9\n"),
		"pandas":           ",0,1,2\n0,1.5,2000,-3\n1,4,5.25,6\n2,7,8,9\n",
		"named rows":       ",0,1,2\na,1.5,2000,-3\nb,4,5.25,6\nc,7,8,9\n",
		"corner":           "in/out,1,2,3\n1,1.5,2000,-3\n2,4,5.25,6\n3,7,8,9\n",
		"index":            "input,x,y,z\n0,1.5,2000,-3\n1,4,5.25,6\n2,7,8,9\n",
		"R":                `"V1" "V2" "V3"` + "\n\"1\" 1.5 2000 -3\n\"2\" 4 5.25 6\n\"3\" 7 8 9\n",
	} {
		m, err := Read(name, strings.NewReader(text), Options{Limit: 3})
		if err != nil || m.Rows != 3 || m.Columns != 3 || !slices.Equal(m.Values, want) {
			t.Errorf("%s: got %+v, %v", name, m, err)
		}
	}
	m, err := Read("f", strings.NewReader("Title\n,x,y\na,1,2\nb,3,4\n"), Options{Limit: 2})
	if err != nil || !slices.Equal(m.RowLabels, []string{"a", "b"}) || !slices.Equal(m.ColumnLabels, []string{"x", "y"}) {
		t.Fatalf("labels: got %+v, %v", m, err)
	}
	wantError(t, "entry", m.Errorf(1, 0, "too %s", "low"), "f line 4, column 2: too low")
}

func TestUnitsAreNotLabels(t *testing.T) {
	for _, text := range []string{
		"x,y\n(ms),[s]\n1,2\n2,4", "x,y\n,(ms)\n1,2\n2,4", "to,x,y\n,ms,ms\na,1,2\nb,2,4", "Costs, in ms\nx,y\n1,2,\n2,4,",
	} {
		m, err := Read("f", strings.NewReader(text), Options{Limit: 3})
		if err != nil || !slices.Equal(m.ColumnLabels, []string{"x", "y"}) || !slices.Equal(m.Values, []float64{1, 2, 2, 4}) {
			t.Errorf("%q: got %+v, %v", text, m, err)
		}
	}
}

func TestBadMatrices(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "holds no numbers",
		"a,b\n":                    "holds no numbers",
		"NaN,1\n2,3":               `line 1, column 1: "NaN" is not a finite`,
		"1,2\n3,-Inf":              "line 2, column 2",
		"1,2\n3,1e999":             "too large",
		"n/a,1,5\n2,3,4\n1,1,1":    `line 1, column 1: "n/a" is not a number`,
		"1,2\n#DIV/0!,3":           "line 2, column 1",
		",2,3\n4,5,6\n7,8,9":       "line 1, column 1: the value is missing",
		"1,,3\n4,5,6\n7,8,9":       "line 1, column 2: the value is missing",
		"1,2\n3":                   "line 2, column 2: the row has 1 values, but line 1 has 2",
		"a,b,c\n1,2,\n3,4,":        `line 2, column 3: the value is missing under the label "c"`,
		";a;b\nx;1; \ny;3;":        `line 2, column 3: the value is missing under the label "b"`,
		"1,2\n3,0x10":              "not a number",
		"1,234\t5\n6\t7":           `line 1, column 1: "1,234" is ambiguous`,
		"1.234;5\n6;7":             "is ambiguous",
		"1.234;5\n6,5;7":           "line 2, column 1",
		"1,\"2\n3,4":               "quote is not closed",
		"1,2,3,4\n1,2,3,4":         "limit of 3×3",
		"1,2\n1,2\n1,2\n1,2\n1,2":  "line 5: the matrix is larger",
		",1,2\n1,5,6\n7,8,9":       "is a value missing",
		"a,1,5\n2,3,4\nc,1,1\n":    "line 1, column 1",
		"1,2\n3,4\nTotal,6\n":      "line 3, column 1",
		"1,5;2\n\"3,5\"x;4\n1;1\n": "text follows a closing quote",
	} {
		_, err := Read("f", strings.NewReader(text), Options{Limit: 3})
		wantError(t, text, err, want)
	}
}

func TestALaterNumberSettlesTheDecimalMark(t *testing.T) {
	m, err := Read("f", strings.NewReader("1,234\t5\n0,5\t7"), Options{Limit: 2})
	if err != nil || m.Values[0] != 1.234 {
		t.Errorf("got %+v, %v", m, err)
	}
}
