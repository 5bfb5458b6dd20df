package textfile

import "io"

// What a reader needs to work out a file's layout before it reads the values.

// Strings returns a copy of the row's fields.
func (t *Table) Strings() []string { return t.strings() }

// Padded reports whether the row ended in empty fields.
func (t *Table) Padded() bool { return t.padded }

// Upcoming calls see on the few rows that are read ahead, until it returns false.
func (t *Table) Upcoming(see func(fields []string) bool) {
	other := Table{in: t.in}
	for _, next := range t.ahead {
		if !isComment(next.text) && other.split(next.text, t.delimiter) == nil && other.Len() > 0 && !see(other.strings()) {
			return
		}
	}
}

// IsValue is [IsNumber], but accepts NaN and infinity too: they are no labels.
func IsValue(field string) bool { return countNumbers([][]byte{[]byte(field)}) == 1 }

// UTF8 undoes UTF-16 and UTF-32, for text that is not read by lines.
func UTF8(r io.Reader) io.Reader { return toUTF8(r) }
