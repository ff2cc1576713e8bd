-- PLASMA in Neovim 0.7 or later. Add these lines to init.lua.
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.pla", "*.plh", "*.PLA", "*.PLH" },
  callback = function(event)
    vim.bo.filetype, vim.bo.commentstring = "plasma", "// %s"
    Plasmabox = Plasmabox or vim.lsp.start_client({ name = "plasmabox", cmd = { "plasmabox", "lsp" }, root_dir = vim.fn.getcwd() })
    vim.lsp.buf_attach_client(event.buf, Plasmabox)
  end,
})
