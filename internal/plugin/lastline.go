package plugin

import (
	"bytes"
	"strconv"
)

// A lastLine keeps the end of a program's standard error, which often says why it died.
type lastLine struct{ end []byte }

func (l *lastLine) Write(text []byte) (int, error) {
	const most = 300
	l.end = append(l.end, text...)
	l.end = l.end[max(0, len(l.end)-most):]
	return len(text), nil
}

// quoted returns the line as the end of a sentence, or "" if there is none.
func (l *lastLine) quoted() string {
	text := bytes.TrimSpace(l.end)
	if len(text) == 0 {
		return ""
	}
	return ", after saying " + strconv.Quote(string(bytes.TrimSpace(text[bytes.LastIndexByte(text, '\n')+1:])))
}
