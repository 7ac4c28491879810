// The batch table: sorting and filtering. A filter hides the sheets too, so that only those shown are printed.
(() => {
  const body = document.querySelector("#batch tbody");
  const rows = [...body.rows];
  const text = document.getElementById("filter");
  const status = document.getElementById("status");
  const words = new Map(rows.map(row =>
    [row, [...row.querySelectorAll("td:not(.n, .others)")].map(cell => cell.textContent).join(" ").toLowerCase()]));

  function filter() {
    const wanted = text.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      const shown = wanted.every(word => words.get(row).includes(word)) && ["", row.dataset.status].includes(status.value);
      row.hidden = !shown;
      // A set's row also links the sheets of its meshes.
      for (const link of row.querySelectorAll("a")) document.getElementById(link.hash.slice(1)).hidden = !shown;
    }
    document.getElementById("shown").value = `${rows.filter(row => !row.hidden).length} of ${rows.length} shown`;
  }
  text.addEventListener("input", filter);
  status.addEventListener("change", filter);

  const collator = new Intl.Collator(undefined, { numeric: true });
  const headers = [...document.querySelectorAll("#batch th")];
  headers.forEach((header, column) => header.addEventListener("click", () => {
    const sign = header.ariaSort === "ascending" ? -1 : 1;
    for (const other of headers) other.ariaSort = null;
    header.ariaSort = sign > 0 ? "ascending" : "descending";
    const key = row => row.cells[column].dataset.order ?? row.cells[column].textContent;
    const compare = header.classList.contains("n") ? (a, b) => a - b : collator.compare;
    // Empty cells go last either way.
    body.append(...rows.sort((a, b) => !key(a) - !key(b) || sign * compare(key(a), key(b))));
  }));
})();
