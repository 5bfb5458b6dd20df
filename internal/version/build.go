package version

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// Build tells executables apart, also those that share a version because they
// differ only in a user's scheduler. It is empty if the executable is unreadable.
func Build() string { return build() }

var build = sync.OnceValue(func() string {
	name, err := os.Executable()
	if err != nil {
		return ""
	}
	f, err := os.Open(name)
	if err != nil {
		return ""
	}
	defer f.Close()
	// The Go linker puts a hash of all the code near the start of the file.
	const head = 64 << 10
	sum := sha256.New()
	if _, err := io.CopyN(sum, f, head); err != nil {
		return ""
	}
	return hex.EncodeToString(sum.Sum(nil)[:6])
})

// Program returns the word that starts this program in a shell, which for a
// user's own build is not "switchsim".
func Program() string {
	if len(os.Args) == 0 || os.Args[0] == "" {
		return "switchsim"
	}
	name := strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
	if filepath.IsAbs(os.Args[0]) || name == "switchsim" { // a full path means nothing elsewhere, or after go run
		return name
	}
	return os.Args[0]
}
