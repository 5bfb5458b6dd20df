//go:build latex

package report

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/results"
)

// Every table and a figure must compile with booktabs and graphicx alone.
func TestInLaTeX(t *testing.T) {
	var characters strings.Builder
	for _, span := range [][2]rune{{1, 0x17F}, {0x300, 0x3CE}, {0x2010, 0x2026}, {0x2190, 0x2192}, {0x2212, 0x2265}, {0x4E00, 0x4E01}} {
		for r := span[0]; r <= span[1]; r++ {
			characters.WriteString(string(r) + " ")
		}
	}
	set, dir := everything(), t.TempDir()
	set.Labels = []results.Label{
		{Scheduler: "mwm", Text: "[1] \\undefined{ 5% & $x_1^2 \n\n#1"},
		{Scheduler: "oq", Text: "*" + characters.String()},
	}
	if err := Write(dir, set, Options{NoTitles: true}); err != nil {
		t.Fatal(err)
	}
	tables, _ := filepath.Glob(filepath.Join(dir, "tables", "*.tex"))
	if len(tables) < 20 {
		t.Fatalf("there are only %d tables", len(tables))
	}
	paper := `\documentclass{article}\usepackage{booktabs,graphicx}\tracinglostchars=3\begin{document}` + "\n" +
		`\includegraphics{figures/delay-vs-load-uniform-bernoulli-8-ports.pdf}` + "\n"
	for _, path := range tables {
		paper += `\par\input{tables/` + filepath.Base(path) + "}\n"
	}
	if err := os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(paper+`\end{document}`), 0o666); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex")
	cmd.Dir = dir
	if log, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log[max(0, len(log)-2000):])
	}
}
