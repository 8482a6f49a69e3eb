// Answer boxes. The rules and messages come from demolib's answer key, in each box's data.
// What the reader types is only ever read as a number or compared as text.
(() => {
  "use strict";

  // The same readings as demolib/exercises/typed_numbers.py, which explains them.
  const BEFORE =
    /^(?:[^=]*=|[≈~]|(?:about|environ|in|en|r[ée]gion|case|cas|[aâ]ge|year|ann[ée]e|day|jour) ?:?)\s*/;
  const PER = [
    [100, /%|per ?cent|pour ?cent|(?:per|pour|p\.) ?100(?![ ,.]?\d)/],
    [1000, /‰|per thousand|pour mille|(?:per|pour|p\.) ?1[ ,.]?000(?![ ,.]?\d)/],
  ];
  const SIZES = [
    [1e3, /\b(?:thousands?|mille|milliers?)\b/],
    [1e6, /\bmillions?\b/],
    [1e9, /\b(?:billions?|milliards?)\b/],
  ];
  const TIMES = [
    /\b(?:years?|yrs?|ans?|années?)\b/,
    /\b(?:months?|mois)\b/,
    /\b(?:weeks?|semaines?)\b/,
    /\b(?:days?|jours?)\b/,
  ];
  const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

  function readings(typed, per, label = "") {
    let text = typed.toLowerCase().replace(/[−–]/g, "-").replace(/\s+/g, " ").trim();
    text = text.replace(BEFORE, "").replace(/^(?:minus|moins) /, "-");
    text = text.replace(/[⁰¹²³⁴-⁹⁻]+/g, (power) =>
      "^" + [...power].map((sign) => "0123456789-"[RAISED.indexOf(sign)]).join(""));
    text = text.replace(/ ?[x×*·] ?10 ?(?:\^|\*\*) ?\(?([+-]?\d+)\)?/, "e$1");
    const [, number, unit] = text.match(/^((?:[-+\d.,/ '’_]|e(?=[+-]?\d))*)(.*)$/);
    const scale = scales(unit, per, label.toLowerCase());
    const [top, ...under] = number.split("/").map((part) => plain(part.trim()));
    if (under.length > 1) return [];
    const bottoms = (under[0] || [1]).filter(Boolean);
    return scale.flatMap((k) => top.flatMap((x) => bottoms.map((y) => (x / y) * k)));
  }

  function scales(unit, per, label) {
    let scale = 1;
    for (const [base, said] of PER) {
      if (!said.test(unit)) continue;
      scale *= (per || (said.test(label) ? base : 1)) / base;
      unit = unit.replace(said, "");
    }
    for (const [size, said] of SIZES) {
      if (said.test(unit)) scale *= size / (SIZES.find(([, its]) => its.test(label)) || [1])[0];
    }
    const asked = TIMES.filter((said) => said.test(label));
    const given = TIMES.filter((said) => said.test(unit));
    const otherTime = asked.length && given.some((said) => !asked.includes(said));
    return otherTime || !/^[a-zà-ÿœ '’./€$-]*$/.test(unit) || /^[a-z]$/.test(unit) ? [] : [scale];
  }

  function plain(typed) {
    const text = typed.replace(/(\d)[ '’_](?=\d{3}(?!\d))/g, "$1").replace(/^([+-]) /, "$1");
    const forms = [text.replace(/,/g, ".")];
    if (/^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text)) {
      forms.push(text.replace(/,/g, ""));
    } else if (/^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/.test(text)) {
      forms.push(text.replace(/\./g, "").replace(",", "."));
    }
    return forms.filter((form) => /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/.test(form)).map(Number);
  }

  function judge({ rules, per, label, messages }, typed) {
    if (["", "...", "…"].includes(typed.trim())) return ["empty", messages.empty];
    let matches = (rule) => rule.value === typed;
    if (typeof rules[0].value === "number") {
      const numbers = readings(typed, per, label);
      if (!numbers.length) return ["wrong", messages.unreadable];
      matches = ({ value, within }) =>
        numbers.some((x) => Math.abs(x - value) <= within + 1e-9 * Math.abs(value) + 1e-12);
    }
    const found = rules.findIndex(matches);
    return [found === 0 ? "right" : "wrong", found < 0 ? messages.wrong : rules[found].message];
  }

  function report(form, status, message) {
    form.dataset.status = status;
    form.querySelector("[role=status]").textContent = message;
  }

  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.matches("form.answer")) return;
    event.preventDefault();
    report(form, ...judge(JSON.parse(form.dataset.key), form.elements[0].value));
  });

  // A verdict on the last answer must not stand beside a new one.
  document.addEventListener("input", (event) => {
    const form = event.target.closest("form.answer");
    if (form) report(form, "empty", "");
  });
})();
