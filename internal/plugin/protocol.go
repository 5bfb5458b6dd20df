package plugin

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
)

// A Greeting is the first line that a program reads.
type Greeting struct {
	Ports   int               `json:"ports"`
	Seed    uint64            `json:"seed"`
	Options map[string]string `json:"options"`
}

func (g Greeting) line() []byte {
	line, _ := json.Marshal(struct { // numbers and strings cannot fail
		Protocol int `json:"protocol"`
		Greeting
	}{1, g})
	return append(line, '\n')
}

// appendQuestion appends the line that asks for a matching.
func appendQuestion(line []byte, slot int64, ports int, length func(input, output int) int) []byte {
	line = strconv.AppendInt(append(line, `{"slot":`...), slot, 10)
	line = append(line, `,"lengths":[`...)
	for i := range ports {
		line = append(line, '[')
		for j := range ports {
			line = append(strconv.AppendInt(line, int64(length(i, j)), 10), ',')
		}
		line = append(line[:len(line)-1], "],"...)
	}
	return append(line[:len(line)-1], "]}\n"...)
}

// longestAnswer is ten times what 1024 ports need.
const longestAnswer = 64 << 10

const printElsewhere = "print all else to standard error"

// A badAnswer is output that breaks the protocol.
type badAnswer struct{ error }

func badAnswerf(format string, args ...any) error { return badAnswer{fmt.Errorf(format, args...)} }

// readAnswer reads one line, from a reader whose size is the limit on its length,
// into outputs, which has a place for each input. If the reader fails, it returns
// that error, and what there is of the line.
func readAnswer(in *bufio.Reader, outputs []int32) (unfinished []byte, err error) {
	line, err := in.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		return nil, badAnswerf("it printed a line of more than %d bytes, which starts %s", in.Size()-1, excerpt(line))
	}
	if err != nil {
		return line, err
	}
	if err := parseAnswer(line, outputs); err != nil {
		return nil, err
	}
	if in.Buffered() > 0 {
		return nil, extraOutput(in)
	}
	return nil, nil
}

func parseAnswer(line []byte, outputs []int32) error {
	var items []json.RawMessage
	if json.Unmarshal(line, &items) != nil || items == nil {
		return badAnswerf("it printed %s, which is not a JSON list of outputs such as [1, -1, 0]; %s", excerpt(line), printElsewhere)
	}
	if len(items) != len(outputs) {
		return badAnswerf("its answer %s has length %d, and must have length %d: an output or -1 for each input", excerpt(line), len(items), len(outputs))
	}
	for i, item := range items {
		j, err := strconv.Atoi(string(item))
		if err != nil || j < -1 || j >= len(outputs) {
			return badAnswerf("its answer gives input %d the output %s, which is not a whole number from -1 to %d", i, excerpt(item), len(outputs)-1)
		}
		outputs[i] = int32(j)
	}
	return nil
}

// extraOutput is the error for what a reader holds when no answer is due.
func extraOutput(in *bufio.Reader) error {
	held, _ := in.Peek(in.Buffered())
	line, _, _ := bytes.Cut(held, []byte("\n"))
	return badAnswerf("it printed more lines than it was asked for, such as %s; answer each line but the first once, and %s", excerpt(line), printElsewhere)
}

// excerpt quotes the start of a line.
func excerpt(line []byte) string {
	const most = 60
	if line = bytes.TrimRight(line, "\r\n"); len(line) > most {
		return strconv.Quote(string(line[:most])) + "..."
	}
	return strconv.Quote(string(line))
}
