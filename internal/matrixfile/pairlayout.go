package matrixfile

import (
	"cmp"
	"maps"
	"slices"
)

// A pairLayout is where a list of row, column and value stands in a table.
type pairLayout struct {
	line int64 // of the first pair
	// The fields of a line that hold its row, its column and its value, out of width.
	row, column, value, width int
	// The size, if a line above the list gives it.
	rows, columns int
}

// plainPairs is the usual order, after first fields of index.
func plainPairs(line int64, first int) pairLayout {
	return pairLayout{line: line, row: first, column: first + 1, value: first + 2, width: first + 3}
}

// sizedPairs is a list under its size.
func sizedPairs(line int64, rows, columns int) pairLayout {
	layout := plainPairs(line, 0)
	layout.rows, layout.columns = rows, columns
	return layout
}

// isKey holds for a name or a whole number.
func isKey(field string) bool {
	_, ok := whole(field)
	return ok || !isValue(field)
}

// pairLayout reports whether a table is a list of pairs, and warns if it only
// might be.
func (m *Matrix) pairLayout(s sample) (pairLayout, bool, error) {
	if m.options.Labels != LabelsAuto {
		return pairLayout{}, false, nil
	}
	if h, ok := findPairHeader(s); ok {
		return m.headedLayout(h)
	}
	layout, ok := m.guessedLayout(s)
	return layout, ok, nil
}

// guessedLayout goes by the rows, where no header names the keys.
func (m *Matrix) guessedLayout(s sample) (pairLayout, bool) {
	at := slices.IndexFunc(s.rows, func(row []string) bool { return len(row) >= 3 && isValue(row[len(row)-1]) })
	if at < 0 {
		return pairLayout{}, false
	}
	var header []string
	if row := s.rows[at]; at+1 < len(s.rows) && namesKeys(row, s.rows[at+1]) {
		header, at = row, at+1 // pandas calls a column without a name 0
	} else {
		for _, above := range s.rows[:at] {
			if len(above) >= 3 && (header == nil || !isUnits(above)) {
				header = above
			}
		}
	}
	s = s.from(at)
	layout := plainPairs(s.lines[0], len(s.rows[0])-3)
	if size := wholes(s.rows[0]); header == nil && len(size) == 3 && size[2] > 3 && (size[2] == len(s.rows)-1 || !s.complete) {
		if k := keysOf(s.from(1).rows, 0); k.fit(size[0], size[1]) && size[2] >= len(s.rows)-1 { // MatrixMarket without its banner
			return sizedPairs(s.lines[1], size[0], size[1]), true
		}
	}
	if layout.row > 1 || layout.row == 1 && !isIndexed(s.rows, header) {
		return layout, false
	}
	k := keysOf(s.rows, layout.row)
	switch n := len(k.pairs); {
	case n == 0:
		return layout, false
	case k.namedColumns && n > 1:
		return layout, true
	case k.distinct < n-n/10 || n < 4 || len(k.rows) == n || len(k.columns) == n:
		return layout, false
	case k.distinct == n && n == len(k.rows)*len(k.columns) && min(len(k.rows), len(k.columns)) > 1,
		k.distinct == n && n > 4 && k.sorted() && k.numbered(), n > m.options.Limit+1, m.options.Ports:
		return layout, true
	}
	m.warnOfPairs()
	return layout, false
}

func (m *Matrix) warnOfPairs() {
	m.warnf("it looks like a list of pairs, but is read as a table; to have it read as a list, head its columns row, column and weight")
}

// namesKeys holds for a header whose last name is a number.
func namesKeys(row, next []string) bool {
	if len(next) != len(row) || row[len(row)-1] != "0" {
		return false
	}
	names, keys := row[len(row)-3:len(row)-1], next[len(row)-3:len(row)-1]
	like := func(k int) bool { return names[k] == keys[k] || sameStem([]string{names[k], keys[k]}) }
	return countValues(names) == 0 &&
		(isValue(keys[1]) || names[0]+names[1] == "" || isKeyName(names[0]) && isKeyName(names[1]) && !like(0) && !like(1))
}

// isIndexed holds if the first of four columns is the index that pandas or R wrote.
func isIndexed(rows [][]string, header []string) bool {
	index := fieldsAt(rows, 0)
	return areIDs(index) && (len(header) == 3 || len(header) == 4 && (header[0] == "" || isIDName(header[0])) || header == nil && countsUp(index))
}

// keys are what the first two columns of a list hold.
type keys struct {
	pairs         [][2]string
	distinct      int
	rows, columns map[string]bool
	namedColumns  bool // with words, which a matrix has only in its first column
}

// keysOf returns no keys unless every row could be a pair. It lets a few
// bad rows through, for the reader to name their fault.
func keysOf(rows [][]string, first int) keys {
	k := keys{rows: map[string]bool{}, columns: map[string]bool{}, namedColumns: true}
	seen, odd := map[[2]string]bool{}, 0
	for _, row := range rows {
		if len(row) != first+3 {
			odd++
			continue
		}
		pair := [2]string(row[first:])
		if !isKey(pair[0]) || !isKey(pair[1]) {
			return keys{}
		}
		k.namedColumns = k.namedColumns && !isValue(pair[1]) && !isMissing(pair[1])
		k.pairs, seen[pair], k.rows[pair[0]], k.columns[pair[1]] = append(k.pairs, pair), true, true, true
	}
	if odd > len(k.pairs)/2 {
		return keys{}
	}
	k.distinct = len(seen)
	return k
}

// sorted holds if the pairs are in order of row or of column.
func (k keys) sorted() bool {
	by := func(major int) bool {
		return slices.IsSortedFunc(k.pairs, func(a, b [2]string) int {
			x, _ := whole(a[major])
			y, _ := whole(b[major])
			return cmp.Compare(x, y)
		})
	}
	return by(0) || by(1)
}

// numbered holds if each side counts from 0 or 1 without a gap, or has names.
func (k keys) numbered() bool {
	counts := func(side map[string]bool) bool {
		numbers := wholes(slices.Collect(maps.Keys(side)))
		return numbers == nil || slices.Min(numbers) <= 1 && slices.Max(numbers)-slices.Min(numbers) == len(numbers)-1
	}
	return counts(k.rows) && counts(k.columns)
}

// fit holds for distinct pairs of numbers within a size.
func (k keys) fit(rows, columns int) bool {
	within := func(side map[string]bool, most int) bool {
		numbers := wholes(slices.Collect(maps.Keys(side)))
		return numbers != nil && slices.Max(numbers) <= most
	}
	return k.distinct == len(k.pairs) && within(k.rows, rows) && within(k.columns, columns)
}
