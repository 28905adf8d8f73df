// The recipe editor. Its rows are kept with the task's form, and labkit answers each keystroke.
import { button, dropdown, element, save } from "./dom.js";

const ROLES = [["", "Other"], ["active", "Active"], ["non-volatile", "Non-volatile"]];

export class Editor {
  constructor(root, task) {
    this.root = root;
    this.task = task;
    this.recipe = root.querySelector("select");
    this.body = root.querySelector("tbody");
    this.recipe.onchange = () => this.choose(this.recipe.value);
    this.find("[data-add]").onclick = () => this.addRow({ name: "", amount: "", role: "" }).querySelector("input").focus();
    this.find("[data-reset]").onclick = () => this.reset();
    this.find("[data-save]").onclick = () => save(new Blob(["\ufeff", this.csv]), `${this.recipe.value} edited.csv`);
    this.body.oninput = () => this.edited();
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  // Each recipe keeps its own edits, so that choosing another loses nothing.
  get key() {
    return `editor.rows.${this.recipe.value}`;
  }

  // After each ranking.
  offer(labels) {
    const chosen = this.task.more["editor.recipe"];
    this.recipe.replaceChildren(...["", ...labels].map((label) => new Option(label || "Choose a recipe…", label, false, label === chosen)));
    this.root.hidden = !labels.length;
    this.find(".rows").hidden = !this.recipe.value;
    if (!this.task.more[this.key]) this.body.replaceChildren();
    if (this.recipe.value) this.task.quick();
  }

  choose(label) {
    this.task.more["editor.recipe"] = label;
    this.body.replaceChildren();
    this.find(".rows").hidden = true;
    this.task.quick();
  }

  reset() {
    delete this.task.more[this.key];
    this.choose(this.recipe.value);
  }

  addRow({ name, amount, role }) {
    const number = this.body.children.length + 1;
    const typed = element("input", { value: name, ariaLabel: `Ingredient ${number}`, autocomplete: "off", spellcheck: false });
    typed.setAttribute("list", "editor-names");
    typed.oninput = () => this.suggest(typed);
    const remove = () => {
      row.remove();
      this.find("[data-add]").focus();
      this.edited();
    };
    const cells = [
      typed,
      element("input", { value: amount, ariaLabel: `Amount ${number}`, autocomplete: "off" }),
      dropdown(ROLES, role, { ariaLabel: `Role ${number}` }),
      element("span", { className: "resolved" }),
      button("×", remove, { className: "remove", ariaLabel: `Remove ingredient ${number}` }),
    ];
    const row = element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
    this.body.append(row);
    return row;
  }

  async suggest(input) {
    const typed = input.value;
    const response = await fetch(`/names?typed=${encodeURIComponent(typed)}`).catch(() => null);
    const { names } = response?.ok ? await response.json() : { names: [] };
    if (input.value === typed) this.find("datalist").replaceChildren(...names.map((name) => new Option(name, name)));
  }

  edited() {
    const rows = [...this.body.children].map((row) => {
      const [name, amount, role] = [...row.querySelectorAll("input, select")].map((control) => control.value);
      return { name, amount, role };
    });
    this.task.more[this.key] = JSON.stringify(rows);
    this.find(".outcome").classList.add("waiting");
    this.task.quick();
  }

  show({ rows, resolved = [], total = "", html = "", advice = "", error = "", note = "", csv }) {
    if (!this.recipe.value) return;
    if (!this.body.children.length) rows?.forEach((row) => this.addRow(row));
    this.find(".rows").hidden = false;
    this.root.querySelectorAll(".resolved").forEach((cell, index) => (cell.textContent = resolved[index] ?? ""));
    this.find(".total").textContent = total && `Total ${total}`;
    Object.assign(this.find(".problem"), { textContent: error, hidden: !error });
    Object.assign(this.find(".outcome"), { innerHTML: html, className: "outcome" });
    this.find(".advice").innerHTML = advice;
    this.find(".note").textContent = note;
    this.find("[data-save]").disabled = !csv;
    this.csv = csv;
  }
}
