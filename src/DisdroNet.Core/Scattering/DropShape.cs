namespace DisdroNet.Core.Scattering;

/// <summary>A law of how flat a falling drop is, named by author and year.</summary>
public enum DropShape
{
    Thurai2007 = 0,
    Brandes2002 = 1,
    BeardChuang1987 = 2,
    PruppacherBeard1970 = 3,
    Sphere = 4,
}

internal static class DropShapes
{
    /// <summary>The diameters at which one law or another changes its formula, in m.</summary>
    public static IReadOnlyList<double> Breaks { get; } = [0.5e-3, 0.7e-3, 1.5e-3];

    /// <summary>Height over width. The laws were fitted to drops of up to about 8 mm.</summary>
    public static double AxisRatio(this DropShape shape, double diameterM) => (shape, diameterM * 1e3) switch
    {
        (DropShape.Sphere, _) or (_, < 0.5) or (DropShape.Thurai2007, < 0.7) => 1,
        (DropShape.Thurai2007, < 1.5 and var d) => 1.173 + d * (-0.5165 + d * (0.4698 + d * (-0.1317 - 0.0085 * d))),
        (DropShape.Thurai2007, var d) => 1.065 + d * (-0.0625 + d * (-0.00399 + d * (0.000766 - 0.00004095 * d))),
        (DropShape.Brandes2002, var d) => 0.9951 + d * (0.02510 + d * (-0.03644 + d * (0.005303 - 0.0002492 * d))),
        (DropShape.BeardChuang1987, var d) => 1.0048 + d * (0.00057 + d * (-0.02628 + d * (0.003682 - 0.0001677 * d))),
        (DropShape.PruppacherBeard1970, var d) => 1.03 - 0.062 * d,
        _ => throw new ArgumentOutOfRangeException(nameof(shape)),
    };
}
