# bash completion for spz. The options come from the command's own help, so they cannot go stale.

_spz() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local action='' choices='' each help
  COMPREPLY=()
  for each in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ -z $action && $each =~ ^(encode|decode|info|verify|bytes)$ ]] && action=$each
  done
  help=$(command spz ${action:+"$action"} --help 2>/dev/null)

  case $previous in
    --level | --format | --curve | --planes | --positions)
      choices=$(sed -n "s/^  $previous \([a-z|]*\).*/\1/p" <<<"$help" | tr '|' ' ') ;;
    --classic | --coder)
      choices=$(sed -n 's/.*One of: //p' <<<"$help" | tr -d ,) ;;
    *)
      if [[ $word == -* ]]; then
        choices=$(grep -oE -- '--[a-z][a-z-]+' <<<"$help" | sort -u)
      elif [[ -z $action ]]; then
        choices='encode decode info verify bytes'
      fi ;;
  esac
  # With no reply, bash offers file names.
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _spz spz
