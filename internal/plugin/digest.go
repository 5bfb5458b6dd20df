package plugin

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// A file is one that the command names, as it was when the program was registered.
type file struct {
	name, sha256 string
	info         os.FileInfo
}

var (
	// An interpreter counts by its name, since it may well differ between the nodes of a cluster.
	interpreter = regexp.MustCompile(`^(python|pypy|py|uv|node|ruby|perl|julia|Rscript|java|lua|go|sh|bash|env)[\d.]*(\.exe)?$`)
	// pathInWord finds the files in --model=a.json, and in the script of sh -c.
	pathInWord = regexp.MustCompile(`'[^']*'|"[^"]*"|[^\s'"=,;|&<>()]+`)
)

// Digest tells versions of the program apart: by the words of its command, in
// which a file counts by its content and not by its name.
func (p *Program) Digest() string { return p.digest }

// Files returns the files that the digest covers.
func (p *Program) Files() (names []string) {
	for _, f := range p.files {
		names = append(names, f.name)
	}
	return names
}

func (p *Program) takeDigest() (err error) {
	content := func(text, name string) string {
		if err != nil || interpreter.MatchString(filepath.Base(name)) || !isFile(name) {
			return text
		}
		var f file
		if f, err = readFile(name); !slices.Contains(p.Files(), name) {
			p.files = append(p.files, f)
		}
		return f.sha256
	}
	parts := []string{content(p.words[0], p.path)}
	for _, word := range slices.Concat(p.words[1:], p.variables) {
		if isFile(word) {
			parts = append(parts, content(word, word))
			continue
		}
		parts = append(parts, pathInWord.ReplaceAllStringFunc(word, func(text string) string {
			if text[0] == '\'' || text[0] == '"' {
				return content(text, text[1:len(text)-1])
			}
			return content(text, text)
		}))
	}
	// Stored folders depend on this text.
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %q", len(p.words), parts))
	p.digest = hex.EncodeToString(sum[:])
	return err
}

func readFile(name string) (file, error) {
	in, err := os.Open(name)
	if err != nil {
		return file{}, err
	}
	defer in.Close()
	info, err := in.Stat()
	if err != nil {
		return file{}, err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, in)
	return file{name, hex.EncodeToString(sum.Sum(nil)), info}, err
}

// checkFiles keeps a script that is edited during a sweep from running under its old digest.
func (p *Program) checkFiles() error {
	for _, then := range p.files {
		if info, err := os.Stat(then.name); err == nil && info.Size() == then.info.Size() && info.ModTime().Equal(then.info.ModTime()) {
			continue
		}
		now, err := readFile(then.name)
		if err != nil {
			return err
		}
		if now.sha256 != then.sha256 {
			return fmt.Errorf("%s, which its command names, has changed since switchsim started", then.name)
		}
	}
	return nil
}
