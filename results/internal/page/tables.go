package page

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/atomicfile"
)

// writeTables writes the sections' own tables, and the numbers of their figures.
func writeTables(folder string, sections []drawnSection) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	earlier, err := readInventory(folder)
	if err != nil {
		return err
	}
	var files []file
	for _, s := range sections {
		tables := slices.Clone(s.Tables)
		for _, d := range s.Drawings {
			numbers := d.Table
			numbers.Caption = strings.TrimSuffix(d.Title+": "+numbers.Caption, ": ")
			tables = append(tables, numbers)
		}
		for _, t := range tables {
			path, content := filepath.Join(folder, t.Name+".tex"), []byte(signed(t.latex()))
			if err := keepEdited(path); err != nil {
				return err
			}
			if err := atomicfile.WriteBytes(path, content); err != nil {
				return err
			}
			files = append(files, file{filepath.Base(path), "tex", checksum(content)})
		}
	}
	return replaceInventory(folder, earlier, files)
}

// signed puts a line with its checksum before LaTeX. Unlike the inventory, that
// is right even while another process writes the folder, or after one was killed.
func signed(latex string) string {
	return "% Written by switchsim (" + checksum([]byte(latex))[:12] + "). Needs the package booktabs.\n" + latex
}

// keepEdited copies a table that is not as it was written, as NAME-edited-HASH.tex.
func keepEdited(path string) error {
	content, err := atomicfile.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if _, latex, _ := strings.Cut(string(content), "\n"); err != nil || signed(latex) == string(content) {
		return err
	}
	return atomicfile.WriteBytes(strings.TrimSuffix(path, ".tex")+"-edited-"+checksum(content)[:8]+".tex", content)
}
