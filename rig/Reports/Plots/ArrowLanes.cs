using ScottPlot;

namespace Hil.Rig.Reports.Plots;

/// <summary>Draws a diagram's arrows under its traces, in as few lanes as keep their labels apart.</summary>
/// <param name="pixel">Samples in a pixel.</param>
internal sealed class ArrowLanes(Plot plot, Diagram diagram, double pixel)
{
    private const double LaneHeight = 0.62;
    private const float TextSize = 13;

    private readonly double span = diagram.Pins.To - diagram.Pins.From;
    private readonly List<List<(double Left, double Right)>> lanes = [];

    /// <summary>Returns the rows that the lanes take.</summary>
    public double Draw()
    {
        foreach (Arrow arrow in diagram.Arrows)
        {
            (double left, double right) = (X(arrow.From), X(arrow.To));
            string text = arrow.IsViolated ? $"FAIL {arrow.Text}" : arrow.Text;
            double width = ((text.Length * TextSize * Canvas.CharacterWidth) + 10) * pixel, gap = 16 * pixel;
            double label = right + gap + width <= span ? right + gap
                : left - gap - width >= 0 ? left - gap - width
                : (left + right - width) / 2;
            int lane = LaneFor(Math.Min(left - gap, label), Math.Max(right + gap, label + width));
            double y = 0.1 - diagram.Traces.Count - (LaneHeight * lane);
            Color ink = arrow.IsViolated ? Canvas.Alarm : Canvas.Ink;
            if (arrow.From >= diagram.Pins.From)
            {
                Extend(left, arrow.FromPins, y, arrow.IsViolated);
            }

            Extend(right, arrow.ToPins, y, arrow.IsViolated);
            DrawShaft(left, right, y, ink);
            ScottPlot.Plottables.Text words =
                plot.Write(text, label + (4 * pixel), y, TextSize, Canvas.Ink, Alignment.MiddleLeft);
            (words.LabelBackgroundColor, words.LabelPadding) = (arrow.IsViolated ? Canvas.AlarmWash : Colors.White, 3);
            (words.LabelBorderColor, words.LabelBorderWidth) = (ink, arrow.IsViolated ? 2 : 0);
        }

        plot.GetPlottables<ScottPlot.Plottables.Text>().ToList().ForEach(plot.MoveToTop);
        return lanes.Count * LaneHeight;
    }

    private double X(long sample) => Math.Clamp(sample - diagram.Pins.From, 0, span);

    private int LaneFor(double left, double right)
    {
        int lane = lanes.FindIndex(taken => taken.TrueForAll(other => other.Right < left || other.Left > right));
        if (lane < 0)
        {
            lane = lanes.Count;
            lanes.Add([]);
        }

        lanes[lane].Add((left, right));
        return lane;
    }

    // From a dot on the edge that was timed, down to the lane.
    private void Extend(double x, ulong pins, double y, bool isViolated)
    {
        List<int> rows = [.. diagram.RowsOf(pins)];
        long sample = diagram.Pins.From + (long)x;
        int row = rows.FirstOrDefault(one =>
            diagram.Pins.Runs(diagram.Traces[one].Mask & pins).Any(run => run.Start == sample), rows.FirstOrDefault());
        Color ink = isViolated ? Canvas.Alarm : Canvas.Guide;
        ScottPlot.Plottables.LinePlot line = plot.Add.Line(x, -row, x, y - 0.2);
        (line.LineColor, line.LineWidth) = (ink, isViolated ? 2 : 1);
        plot.Add.Marker(x, -row, MarkerShape.FilledCircle, isViolated ? 8 : 6, ink);
    }

    // Heads point outwards from within, or inwards from without where there is no room.
    private void DrawShaft(double left, double right, double y, Color ink)
    {
        double head = (right - left >= 20 * pixel ? 8 : -8) * pixel, overhang = head < 0 ? 14 * pixel : 0;
        ScottPlot.Plottables.LinePlot shaft = plot.Add.Line(left - overhang, y, right + overhang, y);
        (shaft.LineColor, shaft.LineWidth) = (ink, 1.5f);
        foreach ((double tip, double back) in new[] { (left, left + head), (right, right - head) })
        {
            ScottPlot.Plottables.Polygon point =
                plot.Add.Polygon(new Coordinates[] { new(tip, y), new(back, y + 0.09), new(back, y - 0.09) });
            (point.FillColor, point.LineWidth) = (ink, 0);
        }
    }
}
