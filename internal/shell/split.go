package shell

import (
	"errors"
	"os"
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

var errNotSimple = errors.New("it must be one program and its arguments; for pipes, redirections and the like, write sh -c '...'")

// Split reads a command as a shell would, with its quotes, ~ and $VARIABLES, and
// runs nothing. It returns the NAME=VALUE settings before the program, and the words from there on.
func Split(command string) (settings, words []string, err error) {
	file, err := syntax.NewParser(syntax.Variant(syntax.LangPOSIX)).Parse(strings.NewReader(command), "")
	if err != nil || len(file.Stmts) == 0 {
		return nil, nil, err
	}
	first := file.Stmts[0]
	call, ok := first.Cmd.(*syntax.CallExpr)
	if !ok || len(file.Stmts) > 1 || first.Background || first.Negated || len(first.Redirs) > 0 {
		return nil, nil, errNotSimple
	}
	config := &expand.Config{Env: expand.ListEnviron(os.Environ()...)}
	for _, setting := range call.Assigns {
		value, err := expand.Literal(config, setting.Value)
		if err != nil {
			return nil, nil, explain(err)
		}
		settings = append(settings, setting.Name.Value+"="+value)
	}
	words, err = expand.Fields(config, call.Args...)
	return settings, words, explain(err)
}

func explain(err error) error {
	if errors.As(err, new(expand.UnexpectedCommandError)) {
		return errNotSimple
	}
	return err
}
