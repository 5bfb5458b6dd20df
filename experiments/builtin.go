package experiments

import (
	"embed"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
)

//go:embed studies/*.toml
var studies embed.FS

func builtInText(name string) (string, error) {
	text, err := studies.ReadFile("studies/" + name + ".toml")
	return string(text), err
}

// A BuiltIn is a study that comes with the program.
type BuiltIn struct {
	Name        string `json:"name"`
	Description string `json:"description"`
}

// BuiltInStudies lists the studies that the sweep command knows by name.
// [ReadStudy] reads all but convergence, which measures solvers and has no points.
func BuiltInStudies() []BuiltIn {
	files, _ := studies.ReadDir("studies") // embedded, so it is there
	var all []BuiltIn
	for _, file := range files {
		name := strings.TrimSuffix(file.Name(), ".toml")
		text, _ := builtInText(name)
		s, err := parseStudy(name, name, ".", text)
		if err != nil {
			panic(err) // a fault in the program
		}
		all = append(all, BuiltIn{name, s.Description})
	}
	return append(all, BuiltIn{spec.Convergence, "how many iterations the solvers need on random weight matrices"})
}
