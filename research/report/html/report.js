// Draws a report's charts, and runs its time slider. Text from the data is never parsed as markup.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);

// Okabe and Ito's colours. Each series also has a shape and a dash of its own.
const colours = ["#0072b2", "#d55e00", "#000000", "#009e73", "#cc79a7", "#e69f00"];
const shapes = ["circle", "rect", "triangle", "rectRot", "crossRot", "star"];
const dashes = [[], [8, 4], [2, 3], [12, 3, 2, 3], [4, 4], [1, 6]];
const lineHeight = 14;

function overlaps(a, b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < lineHeight;
}

// The nearest free place above a point, or else below it.
function placeLabel(point, width, area, taken) {
  const x = Math.max(area.left, Math.min(point.x + 6, area.right - width));
  for (const direction of [-1, 1]) {
    for (let y = point.y + 12 * direction; y > area.top && y < area.bottom; y += direction * lineHeight) {
      const box = { x, y, width };
      if (!taken.some((other) => overlaps(box, other))) return box;
    }
  }
  return { x, y: point.y, width };
}

const pointLabels = {
  id: "pointLabels",
  afterDatasetsDraw(chart) {
    const pen = chart.ctx;
    const points = chart.getDatasetMeta(0).data;
    const taken = points.map((point) => ({ x: point.x - 5, y: point.y, width: 10 }));
    pen.save();
    pen.font = "12px system-ui, sans-serif";
    pen.textBaseline = "middle";
    pen.fillStyle = "#111";
    pen.strokeStyle = "#bbb";
    chart.data.datasets[0].data.forEach(({ label }, index) => {
      if (!label) return;
      const box = placeLabel(points[index], pen.measureText(label).width, chart.chartArea, taken);
      taken.push(box);
      pen.beginPath();
      pen.moveTo(points[index].x, points[index].y);
      pen.lineTo(Math.max(box.x - 2, Math.min(points[index].x, box.x + box.width)), box.y + 4);
      pen.stroke();
      pen.fillText(label, box.x, box.y);
    });
    pen.restore();
  },
};

function drawChart(canvas, chart) {
  const datasets = chart.series.map((series, index) => ({
    label: series.name,
    data: series.points,
    showLine: chart.joined,
    borderWidth: 2,
    borderColor: colours[index % colours.length],
    backgroundColor: colours[index % colours.length],
    borderDash: dashes[index % dashes.length],
    pointStyle: shapes[index % shapes.length],
    pointRadius: series.points.length > 40 ? 0 : 5,
  }));
  const title = (text) => ({ display: true, text, color: "#111" });
  const hasMarks = datasets[0].data.length <= 40;
  const xs = datasets[0].data.map((point) => point.x);
  const isWhole = datasets.every((set) => set.data.every((point) => Number.isInteger(point.x)));
  return new Chart(canvas, {
    type: "scatter",
    data: { datasets },
    plugins: [pointLabels],
    options: {
      animation: false,
      maintainAspectRatio: false,
      plugins: { legend: { display: datasets.length > 1, labels: { usePointStyle: hasMarks, boxHeight: hasMarks ? 8 : 0 } } },
      scales: {
        x: {
          type: chart.logarithmic ? "logarithmic" : "linear",
          title: title(chart.x),
          min: chart.logarithmic ? Math.min(...xs) / 1.25 : undefined,
          max: chart.logarithmic ? Math.max(...xs) * 1.25 : undefined,
          ticks: chart.logarithmic ? { callback: (value) => (/^(0\.)?[1235]0*$/.test(value) ? value : "") }
            : { precision: isWhole ? 0 : undefined },
        },
        y: { beginAtZero: true, grace: chart.joined ? 0 : "8%", title: title(chart.y) },
      },
    },
  });
}

function showFrame(frame) {
  document.querySelectorAll(".network [data-link]").forEach((line) => {
    const link = Number(line.dataset.link);
    const load = frame.diverted[link];
    line.classList.toggle("down", frame.down.includes(link));
    line.classList.toggle("diverted", load !== undefined);
    line.style.strokeWidth = load === undefined ? "" : 5 + 9 * load;
  });
  document.querySelector(".slider output").textContent = frame.caption;
}

document.querySelectorAll(".chart canvas").forEach((canvas, index) => drawChart(canvas, data.charts[index]));

const slider = document.querySelector(".slider input");
if (slider) {
  slider.addEventListener("input", () => showFrame(data.frames[slider.value]));
  showFrame(data.frames[slider.value]);
}
