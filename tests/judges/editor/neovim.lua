-- Edits the workshop in Neovim, which has been set up by the lines in docs/editor.md.

local function await(what, is_done)
  assert(vim.wait(60000, is_done, 20), 'no ' .. what)
end

local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern) > 0, 'no ' .. pattern)
end

local function is_at(file, word)
  return function()
    return vim.fn.expand('%:t') == file and vim.fn.expand('<cword>') == word
  end
end

local function open(file)
  vim.cmd('edit ' .. file)
  await('server', function()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client and client.initialized
  end)
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

local function work()
  open('fleet/fleet.exp')
  local fleet = vim.api.nvim_get_current_buf()

  vim.cmd('%s/front : wheel/front : wheal/')
  await('finding', function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  local marked = vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col)
  assert(marked == 'wheal', 'the finding marks ' .. marked)
  vim.cmd('%s/wheal/wheel/')
  await('end of the finding', function() return #vim.diagnostic.get(0) == 0 end)

  go_to('🚲 \\*) front : \\zswheel')
  vim.lsp.buf.hover()
  await('hover', function() return #vim.api.nvim_list_wins() == 2 end)
  local window = vim.api.nvim_list_wins()[2]
  local shown = text_of(vim.api.nvim_win_get_buf(window))
  print(shown)
  assert(shown:find('code : STRING; -- from part', 1, true) and shown:find('clause 5.5', 1, true))
  vim.api.nvim_win_close(window, true)

  go_to('front\\.\\zsspokes')
  local params = vim.lsp.util.make_position_params()
  local _, offers = next(vim.lsp.buf_request_sync(0, 'textDocument/completion', params, 60000))
  assert(offers.result[3].label == 'spokes', vim.inspect(offers))

  go_to('🚲 \\*) front : \\zswheel')
  vim.lsp.buf.rename('hoop')
  await('rename', function() return text_of(fleet):find('🚲 *) front : hoop;', 1, true) end)
  go_to('PARTS\\.\\zsHOOP')
  -- Neovim waits a moment before it tells the server of its edits in the other file.
  await('definition', function()
    vim.lsp.buf.definition()
    return vim.wait(2000, is_at('parts.exp', 'hoop'), 20)
  end)

  vim.cmd('%s/ENTITY bell/entity    bell/')
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  await('formatting', function() return text_of(0):find('ENTITY bell') end)
  vim.cmd('wall')

  open('team/notes.ron')
  go_to('and \\zsin_scope')
  vim.lsp.buf.definition()
  await('built-in definition', function()
    return vim.bo.readonly and vim.fn.expand('<cword>') == 'in_scope'
  end)
end

local is_done, fault = pcall(work)
print(fault or '')
vim.cmd(is_done and 'qall!' or 'cquit')
