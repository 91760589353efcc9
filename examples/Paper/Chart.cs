using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Paper;

/// <summary>One panel with logarithmic axes, saved as a picture and as the table behind it.</summary>
internal sealed class Chart(string title, string across, string up)
{
    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly string[] Colors = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];

    private readonly List<LineSeries> lines = [];

    /// <summary>Tells which corner is free for the legend.</summary>
    private bool IsRising => lines[0].Points[0].Y < lines[0].Points[^1].Y;

    public Chart Add(string name, IEnumerable<(double X, double Y)> points, bool isGuide = false)
    {
        var line = new LineSeries
        {
            Title = name,
            Color = isGuide ? OxyColors.Gray : OxyColor.Parse(Colors[lines.Count % Colors.Length]),
            LineStyle = !isGuide ? LineStyle.Solid : lines.Count % 2 == 0 ? LineStyle.Dash : LineStyle.Dot,
            StrokeThickness = 1.6,
        };
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        if (!isGuide && line.Points.Count <= 15)
            (line.MarkerType, line.MarkerFill) = (MarkerType.Circle, line.Color);
        lines.Add(line);
        return this;
    }

    public void Save(string folder, string name)
    {
        var rows = lines.SelectMany(line => line.Points, (line, point) => $"\"{line.Title}\",{point.X},{point.Y:g6}");
        File.WriteAllLines(Path.Combine(folder, name + ".csv"), rows.Prepend($"line,{across},{up}"));

        var model = new PlotModel { Title = title, TitleFontSize = 14, Background = OxyColors.White };
        model.DefaultFont = "Helvetica, Arial, sans-serif";
        model.Axes.Add(Axis(AxisPosition.Bottom, across, point => point.X));
        model.Axes.Add(Axis(AxisPosition.Left, up, point => point.Y));
        model.Legends.Add(new Legend
        {
            LegendPosition = IsRising ? LegendPosition.LeftTop : LegendPosition.LeftBottom,
            LegendLineSpacing = 3,
        });
        lines.ForEach(model.Series.Add);
        using var file = File.Create(Path.Combine(folder, name + ".svg"));
        SvgExporter.Export(
            model, file, 520, 380, isDocument: true, new Ruler(), useVerticalTextAlignmentWorkaround: true);
    }

    private LogarithmicAxis Axis(AxisPosition position, string name, Func<DataPoint, double> coordinate)
    {
        var values = lines.SelectMany(line => line.Points).Select(coordinate).ToList();
        var isPlain = values.Min() > 0.005 && values.Max() < 5000;
        return new()
        {
            Position = position,
            Title = name,
            AxisTitleDistance = 10,
            Base = values.Max() < 10 * values.Min() ? 2 : 10,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.Parse("#E6E6E6"),
            MinorTickSize = 0,
            MinimumPadding = 0.03,
            MaximumPadding = position == AxisPosition.Left && IsRising ? 0.3 : 0.03,
            LabelFormatter = value => value.ToString(isPlain ? "0.###" : "0e0", null),
        };
    }

    /// <summary>
    /// Measures text generously: the reader's font is not known, and a legend is clipped to its measure.
    /// </summary>
    private sealed class Ruler() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * (0.55 * text.Length + (text.Length > 5 ? 2 : 0.2)), 1.15 * fontSize);
    }
}
