-- What an author does in Neovim, in a chapter whose fourth line ends in the unbound name `wrong`.

local PATIENCE = 120000

---@param what string
---@param holds fun(): boolean
local function await(what, holds)
  assert(vim.wait(PATIENCE, holds), "waited in vain for " .. what)
end

---@param method string
---@param params table added to the place of the cursor
---@return table
local function ask(method, params)
  params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), params)
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, method, params, PATIENCE)))
  return assert(answer.result, vim.inspect(answer))
end

local function session()
  await("the error", function() return #vim.diagnostic.get(0) > 0 end)
  local found = vim.diagnostic.get(0)[1]
  assert(vim.fn.getline(4):sub(found.col + 1, found.end_col) == "wrong", vim.inspect(found))

  vim.api.nvim_buf_set_text(0, found.lnum, found.col, found.lnum, found.end_col, { "one" })
  await("the error to go", function() return #vim.diagnostic.get(0) == 0 end)

  vim.api.nvim_win_set_cursor(0, { 4, found.col })
  local hover = ask("textDocument/hover", {}).contents.value
  assert(hover:find("one : [⊢ nat]", 1, true), hover)

  vim.lsp.util.apply_workspace_edit(ask("textDocument/rename", { newName = "uno" }), "utf-16")
  vim.cmd("wall")
end

local succeeded, fault = pcall(session)
if not succeeded then
  io.stderr:write(fault .. "\n")
end
vim.cmd(succeeded and "qall!" or "cquit")
