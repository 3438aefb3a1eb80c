using DisdroNet.Core;

namespace DisdroNet.Server.Dashboard.Charts;

/// <summary>What a chart shows, apart from how Plotly draws it. The picture and the download of its data both come from this.</summary>
public sealed record Plot(string Title, PlotAxis X, PlotAxis Y, IReadOnlyList<Layer> Layers)
{
    /// <summary>How to read it.</summary>
    public string? Caption { get; init; }

    /// <summary>For a map: how much longer a unit of y is drawn than a unit of x. Null stretches both to fill the chart.</summary>
    public double? AspectRatio { get; init; }

    /// <summary>This plot without its values from a time on. The axis stays as it is.</summary>
    public Plot Before(DateTime end)
    {
        bool IsKept(object x) => x is not DateTime time || time < end;
        Layer Cut(Layer layer) => layer switch
        {
            LineLayer line => line with { Points = [.. line.Points.Where(point => IsKept(point.X))] },
            BandLayer band => band with { Points = [.. band.Points.Where(point => IsKept(point.X))] },
            GridLayer grid when grid.X.Count(IsKept) is var kept => grid with { X = [.. grid.X.Take(kept)], Rows = [.. grid.Rows.Select(row => row.Take(kept).ToList())] },
            _ => layer,
        };

        return this with { Layers = [.. Layers.Select(Cut)] };
    }
}

/// <param name="Label">The quantity with its unit.</param>
public sealed record PlotAxis(string Label, AxisScale Scale = AxisScale.Linear)
{
    public static PlotAxis Time { get; } = new("Time (UTC)", AxisScale.Time);

    /// <summary>The ends, in the axis's unit. Null lets the data decide.</summary>
    public (double From, double To)? Range { get; init; }

    /// <summary>The ends of a time axis. Null lets the data decide. A page's plots that state one zoom together.</summary>
    public Period? Span { get; init; }
}

public enum AxisScale
{
    Linear,
    Logarithmic,
    Time,
}

/// <summary>The colours of Okabe and Ito, which stay apart under every common colour blindness.</summary>
public enum Ink
{
    Blue,
    Orange,
    Green,
    Vermilion,
    Purple,
    Sky,
    Grey,
}

public enum Stroke
{
    Solid,
    Dashed,
    Dots,
    Specks,
    DottedLine,
    Cross,
}

/// <summary>One thing drawn. An x is a number or a UTC time; a value that is null or not finite leaves a gap.</summary>
public abstract record Layer(string Name)
{
    public Ink Ink { get; init; }
}

public sealed record LineLayer(string Name, IReadOnlyList<(object X, double? Y)> Points) : Layer(Name)
{
    public Stroke Stroke { get; init; }

    public static LineLayer Of<T>(string name, IEnumerable<T> items, Func<T, object> x, Func<T, double?> y, Ink ink = Ink.Blue, Stroke stroke = Stroke.Solid) =>
        new(name, [.. items.Select(item => (x(item), y(item)))]) { Ink = ink, Stroke = stroke };
}

/// <summary>A shaded range. It is left out of the legend, and takes the ink of the line that it belongs to. A NaN leaves a gap.</summary>
public sealed record BandLayer(string Name, IReadOnlyList<(object X, double Low, double High)> Points) : Layer(Name);

/// <summary>Values on a grid, with a row for each y. Its name labels the colour bar.</summary>
public sealed record GridLayer(string Name, IReadOnlyList<object> X, IReadOnlyList<double> Y, IReadOnlyList<IReadOnlyList<double?>> Rows) : Layer(Name)
{
    /// <summary>Contours suit a smooth function, and cells suit measurements.</summary>
    public bool HasContours { get; init; }

    /// <summary>Colours cells by the logarithm of their values. It needs a <see cref="Range"/>, whose low end stands for zero too.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>The ends of the colour scale. Null lets the data decide.</summary>
    public (double From, double To)? Range { get; init; }
}

/// <summary>A labelled stretch of a time axis.</summary>
public sealed record PeriodLayer(string Name, Period Period) : Layer(Name);

/// <summary>Any number of shaded stretches of a time axis, under one entry of the legend.</summary>
public sealed record StretchLayer(string Name, IReadOnlyList<Period> Periods) : Layer(Name);

/// <summary>Named places, such as stations on a map.</summary>
public sealed record PlaceLayer(string Name, IReadOnlyList<(double X, double Y, string Label)> Places) : Layer(Name);
