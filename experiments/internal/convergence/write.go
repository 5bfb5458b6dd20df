package convergence

import (
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/switchsim/switchsim/internal/atomicfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

// searchesFile also marks a folder as this study's, so it is written first.
const pointsFile, searchesFile = "results.csv", "conjecture.csv"

// prepare creates dir, unless it holds another study's results.
func prepare(dir string) error {
	has := func(name string) bool {
		_, err := os.Stat(filepath.Join(dir, name))
		return err == nil
	}
	if has("study.json") || (has(pointsFile) || has("report.html")) && !has(searchesFile) {
		return usage.Errorf("%s holds other results, which this study would replace; choose another folder with --out", dir)
	}
	return os.MkdirAll(dir, 0o777)
}

func write(dir string, found results.Convergence) error {
	err := atomicfile.Write(filepath.Join(dir, searchesFile), func(w io.Writer) error { return writeSearches(w, found.Searches) })
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, pointsFile), found.WriteCSV)
}

func writeSearches(w io.Writer, searches []results.ConjectureSearch) error {
	rows := [][]string{{"n", "largest_weight", "exhaustive", "unique", "ended", "endless", "undecided", "endless_under_any_tie_rule", "prices_not_rising"}}
	for _, s := range searches {
		row := []string{strconv.Itoa(s.N), strconv.Itoa(s.LargestWeight), strconv.FormatBool(s.Exhaustive)}
		for _, n := range []int{s.Unique, s.Ended, s.Endless, s.Undecided, s.AnyTieRule, s.NotRising} {
			row = append(row, strconv.Itoa(n))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}
