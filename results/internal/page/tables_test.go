package page

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		`a_b & 5% #1 $x {y}`: `a\_b \& 5\% \#1 \$x \{y\}`,
		`\input{x}~^<>|`:     `\textbackslash{}input\{x\}\textasciitilde{}\textasciicircum{}\textless{}\textgreater{}\textbar{}`,
		"≈ −1 ± 2 µs ≠":      `$\approx$ $-$1 $\pm$ 2 $\mu$s $\neq$`,
		"[1] *--x\n\ny":      `{[}1] {*}-{}-x  y`,
		"Erdős ß δ 日\xff":    `Erd\H{o}s \ss{} $\delta$ ??`,
	} {
		if got := escape(text); got != want {
			t.Errorf("escape(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestNoTableOfTheUsersIsLost(t *testing.T) {
	dir := t.TempDir()
	written(t, sample("old"), dir, false)
	for name, content := range map[string]string{"mine.tex": "mine", "old-2.tex": "stale and edited", "new.tex": "in the way"} {
		if err := os.WriteFile(filepath.Join(dir, "tables", name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	p := sample("new")
	p.Sections[0].Figures = p.Sections[0].Figures[:1]
	written(t, p, dir, false)
	p.Sections[0].Tables[0].Rows[0][0] = "changed" // by the program, so no copy is kept
	written(t, p, dir, false)

	var got []string
	paths, _ := filepath.Glob(filepath.Join(dir, "tables", "*.tex"))
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(string(content), `\toprule`) {
			content = []byte("a table")
		}
		got = append(got, filepath.Base(path)+": "+string(content))
	}
	want := "mine.tex: mine; new-edited-" + checksum([]byte("in the way"))[:8] + ".tex: in the way; new.tex: a table; old-2.tex: stale and edited; table-new.tex: a table"
	if strings.Join(got, "; ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}
