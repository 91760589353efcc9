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
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
        });
        lines.ForEach(model.Series.Add);
        using var file = File.Create(Path.Combine(folder, name + ".svg"));
        new SvgExporter { Width = 520, Height = 420, UseVerticalTextAlignmentWorkaround = true }.Export(model, file);
    }

    private LogarithmicAxis Axis(AxisPosition position, string name, Func<DataPoint, double> coordinate)
    {
        var values = lines.SelectMany(line => line.Points).Select(coordinate).ToList();
        var isNarrow = values.Max() < 30 * values.Min();
        return new()
        {
            Position = position,
            Title = name,
            Base = isNarrow ? 2 : 10,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.Parse("#E6E6E6"),
            MinorTickSize = 0,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            LabelFormatter = value => value.ToString(isNarrow || value is > 0.005 and < 5000 ? "0.###" : "0e0", null),
        };
    }
}
