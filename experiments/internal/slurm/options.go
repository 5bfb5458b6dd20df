package slurm

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
)

// Options are a user's options for sbatch.
type Options []option

// An option is as it was written, with the long name of those that matter here.
type option struct {
	name, value string
	words       []string
}

// known has the options that matter here, by long name: the letter, and the
// shortest abbreviation that no other option of sbatch shares.
var known = map[string]struct {
	letter   string
	shortest string
}{
	"array": {"a", "ar"}, "clusters": {"M", "cluster"}, "error": {"e", "er"}, "exclusive": {"", "exclus"},
	"output": {"o", "ou"}, "quiet": {"Q", "qu"}, "test-only": {"", "te"}, "wrap": {"", "wr"},
}

// bareLetters take no value, so another letter may follow them in one word.
const bareLetters = "hHOQsvVW"

// ParseOptions reads options as sbatch does, and refuses those that would break
// a job array of ours. It drops --quiet, under which sbatch keeps the job's id
// to itself.
func ParseOptions(words []string) (Options, error) {
	var options Options
	for len(words) > 0 {
		if !strings.HasPrefix(words[0], "-") || strings.Trim(words[0], "-") == "" {
			return nil, usage.Errorf("only sbatch options may follow --, and %q is none", words[0])
		}
		var o option
		switch o, words = nextOption(words); o.name {
		case "array":
			return nil, usage.Errorf("switchsim sets sbatch's --array itself; use --tasks to limit its size, and --max-running for how many run at once")
		case "wrap":
			return nil, usage.Errorf("sbatch's --wrap would replace the script that runs the study")
		case "quiet":
		default:
			options = append(options, o)
		}
	}
	return options, nil
}

func nextOption(words []string) (o option, rest []string) {
	word, rest := words[0], words[1:]
	long, isLong := strings.CutPrefix(word, "--")
	written, value, joined := strings.Cut(long, "=")
	for name, k := range known {
		if isLong && strings.HasPrefix(name, written) && strings.HasPrefix(written, k.shortest) || !isLong && word[1:2] == k.letter {
			o.name = name
		}
	}
	if !isLong {
		value, joined = word[2:], len(word) > 2
		if strings.Contains(bareLetters, word[1:2]) {
			if joined {
				rest = append([]string{"-" + value}, rest...)
			}
			return option{name: o.name, words: []string{word[:2]}}, rest
		}
	}
	o.value, o.words = value, []string{word}
	if !joined && len(rest) > 0 && !strings.HasPrefix(rest[0], "-") {
		o.value, o.words, rest = rest[0], append(o.words, rest[0]), rest[1:]
	}
	return o, rest
}

// Has reports whether an option is there, by its long name.
func (options Options) Has(name string) bool {
	return slices.ContainsFunc(options, func(o option) bool { return o.name == name })
}

func (options Options) without(name string) Options {
	return slices.DeleteFunc(slices.Clone(options), func(o option) bool { return o.name == name })
}

// Clusters returns those that --clusters names.
func (options Options) Clusters() (names []string) {
	for _, o := range options {
		if o.name == "clusters" && o.value != "all" {
			names = strings.Split(o.value, ",")
		}
	}
	return names
}

// words returns the options for one job. A log gets the suffix before its
// extension, unless its name already differs from job to job.
func (options Options) words(suffix string) (words []string) {
	for _, o := range options {
		if o.name != "output" && o.name != "error" || o.value == "" || o.value == "none" || strings.HasPrefix(o.value, "/dev/") {
			words = append(words, o.words...)
			continue
		}
		name, marked := "", false
		for _, piece := range logPiece.FindAllString(o.value, -1) {
			if len(piece) > 1 && piece[0] == '%' {
				letter := piece[len(piece)-1]
				if marked = marked || strings.IndexByte("ajJ", letter) >= 0; letter == 'a' && suffix != "%a" {
					piece = suffix
				}
			}
			name += piece
		}
		if extension := filepath.Ext(name); !marked {
			name = strings.TrimSuffix(name, extension) + "-" + suffix + extension
		}
		words = append(words, "--"+o.name+"="+name)
	}
	return words
}

// logPiece is one of sbatch's patterns in the name of a log, or a run of plain text.
var logPiece = regexp.MustCompile(`(?s)%\d*.?|[^%]+`)
