package page

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// latex is the table as a tabular that needs only booktabs. The caption is a
// comment, as a paper has its own. A long table is several, so that pages can break.
func (t Table) latex() string {
	const mostRows = 40
	var out strings.Builder
	row := func(cells []string) {
		for k, cell := range cells {
			if k > 0 {
				out.WriteString(" & ")
			}
			out.WriteString(escape(cell))
		}
		out.WriteString(` \\` + "\n")
	}
	out.WriteString("% " + escape(t.Caption) + "\n")
	for k, rows := range slices.Collect(slices.Chunk(t.Rows, mostRows)) {
		if k > 0 {
			out.WriteString(`\endgraf\medskip` + "\n")
		}
		out.WriteString(`\begin{tabular}{l` + strings.Repeat("r", len(t.Head)-1) + "}\n\\toprule\n")
		row(t.Head)
		out.WriteString("\\midrule\n")
		for _, cells := range rows {
			row(cells)
		}
		out.WriteString("\\bottomrule\n\\end{tabular}%\n")
	}
	return out.String()
}

// FitsLaTeX reports whether a table's LaTeX has all the characters of a text.
func FitsLaTeX(text string) bool { return strings.Count(escape(text), "?") == strings.Count(text, "?") }

// escape writes text in ASCII that any LaTeX prints as that text, with no
// package and in any font encoding. What it has no way to write becomes "?".
func escape(text string) string {
	var letters []string
	for _, r := range norm.NFD.String(plain(text)) {
		last := len(letters) - 1
		switch command, known := symbols[r]; {
		case r == '\u0338' && last >= 0 && letters[last] == "=": // ≠, taken apart
			letters[last] = `$\neq$`
		case accents[r] != "" && last >= 0:
			letters[last] = accents[r] + "{" + letters[last] + "}"
		case known:
			letters = append(letters, command)
		case r == '-' && last >= 0 && letters[last] == "-", r == ',' && last >= 0 && letters[last] == ",":
			letters = append(letters, "{}", string(r)) // two would make a ligature
		case r <= unicode.MaxASCII:
			letters = append(letters, string(r))
		case unicode.IsSpace(r):
			letters = append(letters, " ")
		default:
			letters = append(letters, "?")
		}
	}
	return strings.Join(letters, "")
}

var accents = map[rune]string{
	'\u0300': "\\`", '\u0301': `\'`, '\u0302': `\^`, '\u0303': `\~`, '\u0304': `\=`, '\u0306': `\u`, '\u0307': `\.`,
	'\u0308': `\"`, '\u030A': `\r`, '\u030B': `\H`, '\u030C': `\v`, '\u0323': `\d`, '\u0327': `\c`,
}

var symbols = listSymbols()

func listSymbols() map[rune]string {
	symbols := map[rune]string{
		'#': `\#`, '$': `\$`, '%': `\%`, '&': `\&`, '_': `\_`, '{': `\{`, '}': `\}`,
		'[': "{[}", '*': "{*}", // the end of the row above would take these
		'"': `\texttt{\char34}`, '`': "\\`{}", '\'': "{'}",
		'–': "{--}", '—': "{---}", '‘': "{`}", '’': "{'}", '“': "{``}", '”': "{''}",
		'−': "$-$", '²': "$^2$", '³': "$^3$", '°': `$^\circ$`, 'ο': "o",
	}
	add := func(before, after, list string) {
		for word := range strings.FieldsSeq(list) {
			letters := []rune(word)
			symbols[letters[0]] = before + string(letters[1:]) + after
		}
	}
	add(`\`, "{}", `\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater |textbar …dots §S †dag `+
		`ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi`)
	add(`$\`, "$", `≈approx ±pm µmu ÷div ×times ·cdot ≤leq ≥geq ∞infty √surd →rightarrow ←leftarrow `+
		`αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho ςvarsigma σsigma `+
		`τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega`)
	return symbols
}
