-- A pandoc filter: writes a sheet's blocks with the commands that sheet.tex defines.

local LINE = 110 -- characters
local ROWS = 30 -- a table with more may run over several pages

local function raw(text) return pandoc.RawBlock("latex", text) end
local function inline(text) return pandoc.RawInline("latex", text) end

local function latex(blocks)
  return (pandoc.write(pandoc.Pandoc(blocks), "latex-smart", { wrap_text = "none" }):gsub("%s+$", ""))
end

local function environment(name, blocks)
  return { raw("\\begin{" .. name .. "}"), pandoc.Div(blocks), raw("\\end{" .. name .. "}") }
end

local function formula(math)
  local tex = math.text:gsub("^%s+", ""):gsub("\\require%b{}", "")
  local outer = tex:match("^\\begin{(%a+)%*?}")
  if tex:match("^\\r?e?newcommand") or tex:match("^\\def\\") then -- MathJax keeps them for the page
    return inline((tex:gsub("\\r?e?newcommand", "\\DeclareRobustCommand")))
  elseif outer and (" align alignat equation eqnarray gather multline "):find(" " .. outer .. " ") then
    return inline(tex)
  elseif math.mathtype == "InlineMath" then
    return inline("$" .. tex .. "$")
  elseif #tex > LINE and not tex:find("\\tag") then
    return inline("\\[\\formule{" .. tex .. "}\\]")
  end
  return inline("\\[" .. tex .. "\\]")
end

-- About how many characters wide a cell is.
local function width(cell)
  local text = pandoc.utils.stringify(cell.contents:walk({
    Math = function(math) return pandoc.Str(("x"):rep(#math.text // 3 + 1)) end,
  }))
  return utf8.len(text)
end

local function tabular(grid)
  local rows, widths, total = pandoc.List(grid.head.rows), {}, 0
  for _, body in ipairs(grid.bodies) do rows = rows .. body.head .. body.body end
  for _, row in ipairs(rows) do
    for k, cell in ipairs(row.cells) do widths[k] = math.max(widths[k] or 8, width(cell)) end
  end
  for _, w in ipairs(widths) do total = total + w + 3 end
  local columns, lines = {}, {}
  for k, spec in ipairs(grid.colspecs) do
    columns[k] = ({ AlignRight = "r", AlignCenter = "c" })[spec[1]] or "l"
    if total > LINE and (widths[k] or 0) > 20 then
      local share = 0.95 * widths[k] / total
      columns[k] = (">{\\raggedright\\arraybackslash}m{%.2f\\linewidth}"):format(share)
    end
  end
  for _, row in ipairs(rows) do
    local cells = row.cells:map(function(cell)
      local flat = pandoc.Plain(pandoc.utils.blocks_to_inlines(cell.contents, { pandoc.Space() }))
      local text = latex({ flat:walk({ Math = formula, LineBreak = pandoc.Space }) })
      return cell.col_span > 1 and ("\\multicolumn{%d}{|c|}{%s}"):format(cell.col_span, text) or text
    end)
    table.insert(lines, table.concat(cells, " & ") .. " \\\\ \\hline\n")
  end
  local content = "{|" .. table.concat(columns, "|") .. "|}\n\\hline\n" .. table.concat(lines)
  local body = #rows > ROWS and "\\begin{longtable}" .. content .. "\\end{longtable}"
    or "\\ajuste{\\begin{tabular}" .. content .. "\\end{tabular}}"
  local caption = pandoc.Para(pandoc.utils.blocks_to_inlines(grid.caption.long)):walk({
    LineBreak = function() return inline("\\\\*") end, -- a page must not end here
  })
  return environment("center", { caption, raw("\\nopagebreak\\renewcommand{\\arraystretch}{1.35}\n" .. body) })
end

local function division(div)
  local blocks = div.content
  if div.classes:includes("blank") then
    return raw("\\cadre")
  elseif div.classes:includes("choices") then
    local items = blocks[1].content:map(function(item) return "\\item " .. latex(item) end)
    return raw("\\begin{choix}\n" .. table.concat(items, "\n") .. "\n\\end{choix}")
  elseif div.classes:includes("worked") then
    blocks = pandoc.List(environment("corrige", blocks))
  elseif div.classes:includes("with-previous") then
    blocks:insert(1, raw("\\nopagebreak"))
  elseif div.classes:includes("alert") then
    blocks = pandoc.List({ pandoc.BlockQuote(blocks) })
  end
  if div.classes:includes("new-page") then blocks:insert(1, raw("\\clearpage")) end
  return blocks
end

local function heading(header)
  local text = latex({ pandoc.Plain(header.content) })
  local command = ({ "titre", "subsection*", "subsubsection*" })[header.level] or "subsubsection*"
  return raw("\\" .. command .. "{" .. text .. "}")
end

local function code(block)
  local lines = {}
  for line in (block.text:gsub("%s+$", "") .. "\n"):gmatch("(.-)\n") do
    local indent, rest = line:match("^( *)(.*)")
    table.insert(lines, "\\mbox{}" .. ("~"):rep(#indent) .. latex({ pandoc.Plain({ pandoc.Str(rest) }) }))
  end
  return raw("\\begin{code}\n" .. table.concat(lines, "\\\\\n") .. "\n\\end{code}")
end

local function picture(image)
  return inline(("\\image{%s}{%s}"):format(image.attributes.width, image.src))
end

local function centred(paragraph)
  if #paragraph.content == 1 and paragraph.content[1].t == "Image" then
    return raw("\\begin{center}" .. picture(paragraph.content[1]).text .. "\\end{center}")
  end
end

return {
  { Para = centred },
  { Image = picture, Table = tabular },
  { Math = formula },
  { Div = division, Header = heading, CodeBlock = code, Figure = function(f) return f.content .. f.caption.long end },
}
