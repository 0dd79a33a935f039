"""The work that `Posterior` does on the many samples of an MCMC chain.

Read the modules in this order:

- `sample_index` remembers where each sample's trees are in their files.
- `work_items` says what one unit of work is, and what comes of it.
- `workers` runs a function on all items, in parallel if asked to, and reports the bad ones.
- `summary` and `introgression` use the workers to make tables.
- `steady` uses them to order the samples, so that the species move little from one to the next.
- `pages` turns ordered samples into the pages of a book or the frames of a viewer.
- `contested_branches` ranks the branches of one sample. `branch_pages` draws a page for each, with the options of
  `branch_page_options` and the words of `branch_texts`, which `page_notes` sets. `branch_frames` makes their viewer.
"""
