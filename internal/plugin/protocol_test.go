package plugin

import (
	"bufio"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestTheLinesThatAProgramReads(t *testing.T) {
	greeting := Greeting{Ports: 2, Seed: 1<<64 - 1, Options: map[string]string{"key": `a "b"`}}.line()
	got := appendQuestion(greeting, 17, 2, func(i, j int) int { return 10*i + j })
	const want = `{"protocol":1,"ports":2,"seed":18446744073709551615,"options":{"key":"a \"b\""}}
{"slot":17,"lengths":[[0,1],[10,11]]}
`
	if string(got) != want {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
	if line := appendQuestion(nil, 0, 1, func(_, _ int) int { return 3 }); !json.Valid(line) {
		t.Errorf("not JSON: %s", line)
	}
}

var answers = map[string]string{ // for three ports: what comes of it
	"[1, -1, 0]\n":          "[1 -1 0]",
	" [ 2,\t1,0 ] \r\n":     "[2 1 0]",
	"\n":                    `it printed "", which is not a JSON list`,
	"null\n":                "not a JSON list",
	"1 -1 0\n":              "not a JSON list",
	"[np.int64(1), 0, 2]\n": "not a JSON list",
	"[0, 1, 2][0, 1, 2]\n":  "not a JSON list",
	"\x1b[2J\xff\n":         `"\x1b[2J\xff"`,
	"[0, 1]\n":              "has length 2, and must have length 3",
	"[0, null, 2]\n":        `input 1 the output "null"`,
	"[0, 1.0, 2]\n":         `input 1 the output "1.0"`,
	"[0, -2, 2]\n":          "from -1 to 2",
	"[0, 1, 3]\n":           `input 2 the output "3"`,
	"[4294967296, 1, 2]\n":  "input 0",
	"[0, 1, 2]\ndone\n":     `more lines than it was asked for, such as "done"`,
	"[0, 1, 2]":             "EOF",

	strings.Repeat("x", 99): "a line of more than 63 bytes",
}

func read(text string, ports int) ([]int32, error) {
	outputs := make([]int32, ports)
	_, err := readAnswer(bufio.NewReaderSize(strings.NewReader(text), 64), outputs)
	return outputs, err
}

func TestReadAnswer(t *testing.T) {
	for text, want := range answers {
		outputs, err := read(text, 3)
		got := fmt.Sprint(outputs)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

// The reader must accept just what a regular expression does, and read the same numbers.
func FuzzReadAnswer(f *testing.F) {
	const space, whole = `[ \t\r]*`, `-?(0|[1-9]\d*)`
	list := regexp.MustCompile(`^` + space + `\[` + space + whole + space + `(,` + space + whole + space + `)*\]` + space + `\n$`)
	number := regexp.MustCompile(`-?\d+`)
	for text := range answers {
		f.Add(text, uint8(2))
	}
	f.Fuzz(func(t *testing.T, text string, size uint8) {
		ports := 1 + int(size)%12
		if len(text) > 64 && text[63] == '\n' { // what follows a full buffer is met by the next read
			text = text[:64]
		}
		var want []int32
		valid := len(text) <= 64 && list.MatchString(text)
		for _, digits := range number.FindAllString(text, -1) {
			j, err := strconv.ParseInt(digits, 10, 32)
			want, valid = append(want, int32(j)), valid && err == nil && j >= -1 && j < int64(ports)
		}
		switch got, err := read(text, ports); {
		case (err == nil) != (valid && len(want) == ports):
			t.Errorf("%q for %d ports: error %v", text, ports, err)
		case err == nil && !slices.Equal(got, want):
			t.Errorf("%q was read as %d", text, got)
		case err != nil && (len(err.Error()) > 600 || strings.ContainsAny(err.Error(), "\n\x1b")):
			t.Errorf("the error is not fit for a terminal: %q", err)
		}
	})
}
