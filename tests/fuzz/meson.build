# Only run-harnesses links these, with libFuzzer. Any other build can still compile and lint them.
foreach name, helpers : {
  'source': ['words.c'], 'pictures': [], 'stream': ['own_task.c'], 'jcl': ['words.c'],
  'steps': ['words.c', 'own_job.c'], 'utilities': ['words.c', 'own_job.c'], 'decks': [], 'consecutive': [], 'keyed': [],
  'checkpoint': ['own_task.c'], 'messages': [], 'http': [], 'engines': [],
}
  executable('fuzz-' + name, name + '.c', 'harness.c', helpers,
             dependencies: product, link_args: '-fsanitize=fuzzer', build_by_default: false)
endforeach
