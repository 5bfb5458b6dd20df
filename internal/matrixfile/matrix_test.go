package matrixfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/switchsim/switchsim/internal/sharedtest"
	"github.com/switchsim/switchsim/internal/usage"
)

var costs = Options{Limit: 8, Forbidden: math.Inf(1), LabelsOption: "--labels "}

// A reading is a text, its rows as fmt prints them, and words of its one
// warning, or "" for none.
type reading struct{ text, want, warning string }

func (r reading) check(t *testing.T, options Options) {
	t.Helper()
	m, err := Read("f", iotest.HalfReader(strings.NewReader(r.text)), options)
	if err != nil {
		t.Errorf("%q: %v", r.text, err)
	} else if got := fmt.Sprint(m.Slices()); got != r.want || len(m.Warnings) != min(len(r.warning), 1) || !strings.Contains(strings.Join(m.Warnings, ""), r.warning) {
		t.Errorf("%q: got %s with warnings %q, want %s with %q", r.text, got, m.Warnings, r.want, r.warning)
	}
}

const (
	square = "[[7 3 9] [5 8 2] [6 4 1]]"
	wide   = "[[7 3.5 9] [5 +Inf -2]]"
	mm     = "%%MatrixMarket matrix "
)

var readings = []reading{
	// Numbers as labels.
	{"0,1,2\n7,3,9\n5,8,2\n6,4,1", square, "row 1 (0, 1, 2) is taken as column labels"},
	{"0,7,3,9\n1,5,8,2\n2,6,4,1", square, "column 1 (0, 1, 2) is taken as row labels"},
	{"101 7 3 9\n102 5 8 2\n103 6 4 1", square, "taken as row labels"},
	{"0,1,2\n7,3,9\n5,8,2\n", "[[0 1 2] [7 3 9] [5 8 2]]", "row 1 (0, 1, 2) looks like column labels"},
	{"0,1,2\n1,0,1\n2,1,0\n", "[[0 1 2] [1 0 1] [2 1 0]]", "--labels both"},
	{"1,2\n7,3\n5,8\n", "[[1 2] [7 3] [5 8]]", "--labels columns"},
	{"1,2,3\n4,5,6\n7,8,9\n10,11,12", "[[1 2 3] [4 5 6] [7 8 9] [10 11 12]]", ""},
	{"0,1\n1,0", "[[0 1] [1 0]]", ""},
	{"id,a,b,c\n17,7,3,9\n4,5,8,2\n90,6,4,1", square, "taken as row labels"},
	{"staff,job1,job2,job3\n17,7,3,9\n4,5,8,2\n90,6,4,1", square, "taken as row labels"},
	{"id,a,b\n17,7,3\n4,5,8\n90,6,4", "[[17 7 3] [4 5 8] [90 6 4]]", "looks like row labels"},
	{",a,b,c\n17,7,3,9\n4,5,8,2\n90,6,4,1", square, ""},
	{",0,1,2\n2,7,3,9\n0,5,8,2\n1,6,4,1", square, ""},
	{"id,11,12,13\n21,7,3,9\n22,5,8,2\n23,6,4,1", square, "taken as row labels"},
	{"who,0,1,2\na,7,3,9\nb,5,8,2\nc,6,4,1", square, "taken as column labels"},
	{"cost,task 1,task 2\na,7,3\nb,5,8", "[[7 3] [5 8]]", ""},
	{"x,x,x,5\n7,3,9,4", "[[7 3 9 4]]", "both words and numbers"},
	{"   0    1  2\n0  7  3.5  9\n1  5  inf -2", wide, ""},
	{"V1 V2 V3\n1 7 3.5 9\n2 5 Inf -2", wide, "taken as row labels"},
	{"     [,1] [,2] [,3]\n[1,]    7  3.5    9\n[2,]    5  Inf   -2", wide, ""},
	{"[0],7,3.5,9\n[1],5,∞,-2", wide, ""},
	{"[2024 costs]\n7;3,5;9\n5;Infinity;-2", wide, ""},
	{"101,7,3,9\n205,5,8,2\n342,6,4,1", "[[101 7 3 9] [205 5 8 2] [342 6 4 1]]", "column 1 (101, 205, 342) looks like row labels"},
	{"17,7,3,9\n5,5,8,2\n42,6,4,1", "[[17 7 3 9] [5 5 8 2] [42 6 4 1]]", "--labels rows"},
	{"V1,V2,V3,V4\n17,7,3,9\n5,5,8,2\n42,6,4,1", "[[17 7 3 9] [5 5 8 2] [42 6 4 1]]", ""},
	{",index,0,1,2\n0,0,7,3,9\n1,1,5,8,2\n2,2,6,4,1", square, "both taken as an index"},
	{",index,a,b,c\n0,x,7,3,9\n1,y,5,8,2\n2,z,6,4,1", square, "both taken as an index"},
	{",Unnamed: 0,a,b,c\n0,0,7,3.5,9\n1,1,5,inf,-2", wide, "both taken as an index"},

	// A comma and a space.
	{"12.345, 400\n3.123, 700", "[[12.345 400] [3.123 700]]", ""},
	{"a, b\n12.345, -4.185,\n3.123, 7.456,", "[[12.345 -4.185] [3.123 7.456]]", ""},
	{"1.125, 2.250, 3\n4.500, 1.750, 9", "[[1.125 2.25 3] [4.5 1.75 9]]", ""},

	// Tables whose labels could head a list of pairs.
	{",Left,Right,Score\nAda,7,3,9\nBo,5,8,2\nCy,6,4,1", square, "is read as a table"},
	{",Left,Right,Score\n0,7,3,9\n1,5,8,2\n2,6,4,1", square, "is read as a table"},
	{"Left,Right,Score\n7,3,9\n5,8,2\n6,4,1", square, "is read as a table"},
	{",in,out,time\nA,7,3,9\nB,7,3,2\nC,6,4,1", "[[7 3 9] [7 3 2] [6 4 1]]", "is read as a table"},
	{"Employee,Task A,Cost B\nAda,3,5\nBo,2,7", "[[3 5] [2 7]]", "is read as a table"},
	{"Worker,Machine,Lathe,Press\nAda,7,3.5,9\nBo,5,inf,-2", wide, "is read as a table"},
	{"u,v,w\n0.5,1.5,2\n2.5,3.5,4", "[[0.5 1.5 2] [2.5 3.5 4]]", "is read as a table"},
	{"row,column,weight\nAda,3,5\nBo,2,7", "[[+Inf 5] [7 +Inf]]", "is read as a list"},
	{"row,col,data\n0,0,4\n1,2,3\n2,1,5", "[[4 +Inf +Inf] [+Inf +Inf 3] [+Inf 5 +Inf]]", "is read as a list"},
	{"level_0,level_1,0\n0,0,4\n0,1,3", "[[4 3]]", "is read as a list"},
	{"Var1 Var2 Freq\n1 5 5 4\n2 5 6 3", "[[4 3]]", "is read as a list"},

	// Brackets.
	{"[[7,3.5,9],[5,Infinity,-2]]", wide, ""},
	{"{\n \"costs\": [\n  [7, 3.5, 9],\n  [5, \"inf\", -2]\n ]\n}", wide, ""},
	{"[[ 7.   3.5\n   9. ]\n [ 5.   inf\n  -2. ]]", wide, ""},
	{"array([[7. , 3.5, 9. ],\n       [5. , inf, -2. ]], dtype=float32)", wide, ""},
	{"w = [[np.int64(7), 3.5, 9,],  # Ada\n [5, float('inf'), -2],\n]", wide, ""},
	{"((7, 3.5, 9), (5, math.inf, -2))", wide, ""},
	{"{{7, 3.5, 9}, {5, Infinity, −2}}", wide, ""},
	{"[7, 3.5, 9]\n[5, inf, -2]", wide, ""},
	{"C = [7 3.5 ...\n 9; 5 Inf -2]; % costs", wide, ""},
	{"Float32[\n7 3.5 9\n5 Inf -2\n]", wide, ""},
	{"[[ True False]\n [False  True]]", "[[1 0] [0 1]]", ""},
	{"[[0,1,2],[7,3,9],[5,8,2],[6,4,1]]", "[[0 1 2] [7 3 9] [5 8 2] [6 4 1]]", ""},

	// MatrixMarket.
	{mm + "array real general\n% a, \"b; c\n2 3\n7\n5\n3.5\ninf\n9\n-2", wide, ""},
	{mm + "array integer symmetric\n2 2\n1\n2\n3", "[[1 2] [2 3]]", ""},
	{mm + "array real skew-symmetric\n3 3\n1\n2\n3", "[[0 -1 -2] [1 0 -3] [2 3 0]]", ""},
	{mm + "coordinate real general\n2 3 2\n2 1 5,5\n1 3 9", "[[0 0 9] [5.5 0 0]]", "absent pairs, 4 in all, are taken as 0"},
	{mm + "coordinate real skew-symmetric\n2 2 1\n2 1 5", "[[0 -5] [5 0]]", "2 in all"},
	{mm + "coordinate pattern symmetric\n2 2 2\n1 1\n2 1", "[[1 1] [1 0]]", "listed pairs are taken as 1"},

	// A size first.
	{"3\n 7 3 9 5\n 8 2 6 4\n 1", square, ""},
	{"3\n7 3 9\n5 8 2\n6 4 1", square, ""},
	{"2 3\n7 3.5 9 5\ninf -2", wide, ""},
	{"2\n7\n3\n5\n8", "[[7 3] [5 8]]", "taken for the size"},
	{"2 2\n7 3\n5 8", "[[2 2] [7 3] [5 8]]", "could be the size"},
	{"3\n1 1 7\n2 2 8\n3 3 1\n1 3 9", "[[7 +Inf 9] [+Inf 8 +Inf] [+Inf +Inf 1]]", "list of pairs"},

	// Lists of pairs.
	{"0,0,7\n0,1,3.5\n0,2,9\n1,0,5\n1,1,inf\n1,2,-2", wide, "list of pairs"},
	{"2 3 -2\n1 1 7\n1 2 3.5\n2 2 inf\n1 3 9\n2 1 5", wide, "list of pairs"},
	{"1,1,7\n1,2,3.5\n1,3,9\n2,1,5\n2,3,-2", wide, "1 in all, are forbidden"},
	{"a;x;7\na;y;3,5\nb;x;5\na;z;9\nb;z;-2", wide, "list of pairs"},
	{",src,dst,w\n0,10,1,7\n1,20,3,-2\n2,10,2,3.5\n3,10,3,9\n4,20,1,5", wide, "list of pairs"},
	{"rate,dst,src,note\n7,1,1,a\n3.5,2,1,\n9,3,1,\n5,1,2,b\n-2,3,2,", wide, "list of pairs"},
	{"worker,cost,task\na,7,x\na,3.5,y\na,9,z\nb,5,x\nb,-2,z", wide, "list of pairs"},
	{",,0\n0,0,7\n0,1,3.5\n0,2,9\n1,0,5\n1,2,-2", wide, "list of pairs"},
	{"2 3 5\n1 1 7\n1 2 3.5\n1 3 9\n2 1 5\n2 3 -2", wide, "list of pairs"},
	{"5,1,7\n9,2,3\n5,2,9\n7,1,5", "[[5 1 7] [9 2 3] [5 2 9] [7 1 5]]", "looks like a list of pairs"},
}

func TestEveryFormAsPeopleSaveIt(t *testing.T) {
	for _, r := range readings {
		for _, text := range []string{
			r.text, "\uFEFF" + r.text + "\n\n", strings.ReplaceAll(r.text, "\n", "\r\n"), strings.ReplaceAll(r.text, "\n", "\r"),
			encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), r.text),
			"# made today\nCosts\n\n" + r.text, "```\n" + r.text + "\n```\n",
		} {
			reading{text, r.want, r.warning}.check(t, costs)
		}
	}
}

var refusals = map[string]string{
	"worker_id,task_id,cost,time\n1,1,5,3\n1,2,3,8\n2,1,4,1\n2,2,9,6": `could be "cost" or "time"`,
	"worker,task,km,eur\n1,1,5,3\n1,2,3,8\n2,1,4,1\n2,2,9,6":          `could be "km" or "eur"`,
	"worker,task,cost\n1,1,5\n1,2,3\n2,1,4\n2.5,2,9":                  `line 5, column 1: the file looks like a list of pairs, but "2.5"`,
	"worker,task,cost\n1,1,5\n1,2,3\n-1,1,4\n-1,2,9":                  `but "-1" is neither`,
	"worker,task,cost\n１,１,5\n１,２,3\n２,１,4":                           `but "１" is neither`,
	"i,j,w\n1,1,5\n1,inf,3\n2,1,4":                                    `but "inf" is neither`,

	"[[1 2 ... 8 9]\n [1 2 ... 8 9]]":      "left out of the print",
	"[[1 2]\n ...\n [1 2]]":                "line 2: the dots",
	"  0 1 ... 9\n0 5 6 ... 7":             "left out of the print",
	"[[1,2],[3]]":                          "row 2 has 1 values",
	"[[1,,2]]":                             "missing",
	"[[1,null]]":                           "write inf",
	"[[[1]]]":                              "list among the numbers",
	"[[1,2],3]":                            "between the rows",
	"[[1,2],[3,4]":                         "ends before",
	"[1,5 2,5; 3,5 4]":                     "decimal points",
	"[1 2; 3 4]'":                          "follows the closing bracket",
	"[[1,2]]\n[[3,4]]":                     "one matrix",
	"[]":                                   "no numbers",
	`{"0":{"0":1,"1":2}}`:                  "JSON object",
	`[{"a":1,"b":2}]`:                      "JSON object",
	"[1,2,3,4,5,6,7,8,9,10]":               "limit of 8×8",
	"1,NaN\n2,3":                           "write inf",
	"1,2\n3,":                              "write inf",
	"3\n1 2 3 4\n5":                        "only 5 of 9",
	"2\n1 2 3\n4 5":                        "more than 4",
	"2000000000\n1 2 3":                    "limit of 8×8",
	"i,j,w\n1,1,5\n1,1,6":                  "line 3: the file looks like a list of pairs, but the pair",
	"i,j,w\n1,1,5\n1,2,6\n2,1,\n":          "line 4, column 3: the value is missing",
	mm + "array complex general\n1 1\n1 2": `"complex", not real`,
	mm + "array real general\n2 2\n1\n2":   "ends before row 1, column 2",
	mm + "array real general\n1 1\n1\n2":   "more entries",
	mm + "array real symmetric\n1 2\n1":    "must be square",
	mm + "coordinate real general\n2 2 1\n0 1 5":          "counts from 1",
	mm + "coordinate real general\n2 2 2\n1 1 5":          "after 1 of its 2",
	mm + "coordinate real general\n2 2 2\n1 1 5\n1 1 5":   "already has a value",
	mm + "coordinate real general\n999999 999999 1\n1 1":  "limit of 8×8",
	"\x1b[32m" + mm + "array real general\x1b[0m\n1 1\n1": "the banner must be",
	"MATLAB 5.0 MAT-file\x00":                             "writematrix",
	"PK\x03\x04\x00\x00arr_0.npy":                         "unzip it",
	"PK\x03\x04\x00\x00[Content_Types].xml":               "save the sheet as CSV",
	"\xd0\xcf\x11\xe0":                                    "save the sheet as CSV",
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for text, want := range refusals {
		_, err := Read("f", strings.NewReader(text), costs)
		wantError(t, text, err, want)
	}
}

func TestLabelsSettleIt(t *testing.T) {
	for labels, want := range map[Labels]string{
		LabelsNone: square, LabelsRows: "[[3 9] [8 2] [4 1]]", LabelsColumns: "[[5 8 2] [6 4 1]]", LabelsBoth: "[[8 2] [4 1]]",
	} {
		for _, text := range []string{"7,3,9\n5,8,2\n6,4,1", square} {
			reading{text, want, ""}.check(t, Options{Limit: 3, Labels: labels})
		}
	}
	reading{"0,0,7\n0,1,3\n1,0,5\n1,1,8", "[[0 0 7] [0 1 3] [1 0 5] [1 1 8]]", ""}.check(t, Options{Limit: 4, Labels: LabelsNone})
	reading{",40,7\n9,1,3\n2,0,5", "[[1 3] [0 5]]", ""}.check(t, Options{Limit: 2, Labels: LabelsBoth})
	reading{"a,b,c\n9,1,3\n2,0,5", "[[1 3] [0 5]]", ""}.check(t, Options{Limit: 2, Labels: LabelsBoth})
}

func TestTheCornerLabelsNoColumn(t *testing.T) {
	for _, text := range []string{"year,a,b,c\n2021,7,3,9\n2022,5,8,2\n2023,6,4,1", "id,a,b,c\n2021,7,3,9\n2022,5,8,2\n2023,6,4,1"} {
		m, err := Read("f", strings.NewReader(text), costs)
		if err != nil || fmt.Sprint(m.RowLabels, m.ColumnLabels) != "[2021 2022 2023] [a b c]" {
			t.Errorf("%q: got %+v, %v", text, m, err)
		}
	}
}

// Small numbers often look like numbering, a size or a pair.
func TestASquareMatrixStaysWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 4000 {
		var text string
		var want []float64
		n := 1 + trial%5
		for i := range n {
			if trial%2 == 0 {
				text += fmt.Sprintf("row%d ", i)
			}
			for range n {
				want = append(want, float64(random.IntN(4)))
				text += fmt.Sprint(want[len(want)-1], " ")
			}
			text += "\n"
		}
		if m, err := Read("f", strings.NewReader(text), costs); err != nil || m.Rows != n || !slices.Equal(m.Values, want) {
			t.Fatalf("%q: got %+v, %v", text, m, err)
		}
	}
}

func TestFilesLongerThanTheirHead(t *testing.T) {
	const n = 420
	var pairs, sized, list strings.Builder
	var want []float64
	fmt.Fprintln(&sized, n)
	for k := range n * n {
		x := 100000 + k*7919%99991
		want = append(want, float64(x))
		fmt.Fprintf(&pairs, "%d,%d,%d\n", k/n, k%n, x)
		fmt.Fprint(&sized, x, []string{" ", " ", "\n"}[k%3])
		fmt.Fprint(&list, x, map[bool]string{false: ",", true: ";"}[k%n == n-1])
	}
	for _, text := range []string{pairs.String(), sized.String(), "[" + list.String() + "]"} {
		if m, err := Read("f", strings.NewReader(text), Options{Limit: n}); err != nil || m.Rows != n || !slices.Equal(m.Values, want) || len(text) < headBytes {
			t.Errorf("%.20q: got error %v, or other values", text, err)
		}
	}
}

func TestPortsAreNumberedAlike(t *testing.T) {
	for _, r := range []reading{
		{"src,dst,rate\n1,3,5\n3,1,2", "[[0 0 5] [0 0 0] [2 0 0]]", "7 in all, are taken as 0"},
		{"from,to,rate\na,b,5\nb,a,2", "[[0 5] [2 0]]", "list of pairs"},
		{"in0,out0,1\nin0,out1,2\nin1,out1,3", "[[1 2] [0 3]]", "list of pairs"},
	} {
		r.check(t, Options{Limit: 3, Ports: true})
	}
}

func TestAMatrixOnEachLine(t *testing.T) {
	const want = "[[5 6] [7 8.5]]"
	for _, r := range []reading{
		{"9 2 3 4\n# later\n5 6 7 8.5\n1 NaN 1 1", want, ""},
		{"a;b;c;d\n9;2;3;4\n5;6;7;8,5", want, ""},
		{"0,1,2,3\n9,2,3,4\n5,6,7,8.5", want, "taken as column labels"},
		{"12:00,9,2,3,4\n12:05,5,6,7,8.5", want, "label of each line"},
		{"[[9,2,3,4],[5,6,7,8.5]]", want, ""},
	} {
		r.check(t, Options{Limit: 2, Ports: true, Line: 2})
	}
	for text, want := range map[string]string{"9 2 3 4": "end at 1", "9 2 3\n4 5 6": "no square", "9 2 3 4\n1 2 3": "has 3 values"} {
		_, err := Read("f", strings.NewReader(text), Options{Limit: 2, Line: 2})
		wantError(t, text, err, want)
	}
}

func TestWeightsThatLookForbidden(t *testing.T) {
	for text, warned := range map[string]bool{
		"3,1e18\n8,1e18": true, "3,9999\n8,9999": true, "0,1e30\n0,1e30": true, "3,123456789012\n8,123456789013": true,
		"3,1000\n800,1000": false, "3e17,1e18\n8e17,1e18": false, "3,-1e18\n8,-1e18": false, "3,inf\n8,5": false, "0,1000\n0,1000": false,
	} {
		w, err := ReadWeights("f", strings.NewReader(text), true, Options{})
		if err != nil || (len(w.Warnings) > 0) != warned || (w.Doubt([]int{0, 1}) != "") != warned || w.Doubt([]int{0, -1}) != "" {
			t.Errorf("%q: got %+v, %v", text, w, err)
		}
	}
}

func TestSharedFiles(t *testing.T) {
	for name, corners := range map[string][2]float64{
		"pandas-index-false.csv": {21, 49}, "pandas-header-false.csv": {68, 41}, "id-column.csv": {92, 16}, "long-form.csv": {17, 10},
		"matrixmarket-coordinate.mtx": {27, 98}, "size-first.txt": {51, 36}, "bracketed.txt": {13, 65}, "forbidden-inf.csv": {25, 77},
	} {
		text, err := os.ReadFile(sharedtest.Path(t, "inputs/"+name))
		if err != nil {
			t.Fatal(err)
		}
		if m, err := Read(name, strings.NewReader(string(text)), costs); err != nil || m.Rows != 5 || m.Columns != 5 || [2]float64{m.at(0, 0), m.at(4, 4)} != corners {
			t.Errorf("got %+v, %v", m, err)
		}
	}
}

// checkAnyInput reads under the options that the bits of mode choose.
func checkAnyInput(t *testing.T, text string, mode uint8) {
	options := Options{Limit: 8, Labels: Labels(LabelNames[int(mode&7)%len(LabelNames)]), Ports: mode&8 != 0, Line: int(mode >> 6)}
	if mode&16 == 0 {
		options.Forbidden = math.Inf(1)
	}
	m, err := Read("f", strings.NewReader(text), options)
	if err != nil {
		if !usage.Is(err) || strings.Contains(err.Error(), "\n") {
			t.Fatal(err)
		}
		return
	}
	if m.Rows < 1 || m.Columns < 1 || m.Rows > 8 || m.Columns > 8 || len(m.Values) != m.Rows*m.Columns || options.Ports && m.Rows != m.Columns ||
		m.RowLabels != nil && len(m.RowLabels) != m.Rows || m.ColumnLabels != nil && len(m.ColumnLabels) != m.Columns ||
		m.lines != nil && len(m.lines) != m.Rows ||
		slices.ContainsFunc(m.Values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) && options.Forbidden == 0 }) {
		t.Fatalf("got %+v", m)
	}
}

func FuzzMatrix(f *testing.F) {
	for k, r := range readings {
		f.Add(r.text, uint8(0))
		f.Add(r.text, uint8(k*37))
	}
	for text := range refusals {
		f.Add(text, uint8(0))
	}
	for _, text := range []string{"t\n\"1.234,5\";2\r3;4", "\xff\xfe1\x00", "t,1,2,3,4\nu,5,6,7,8"} {
		f.Add(text, uint8(64))
	}
	f.Fuzz(checkAnyInput)
}
