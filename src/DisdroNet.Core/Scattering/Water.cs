using System.Numerics;

namespace DisdroNet.Core.Scattering;

/// <summary>Liquid water in microwaves: the double Debye model of Turner, Kneifel and Cadeddu (2016), for 0.5 to 500 GHz and −40 to 50 °C.</summary>
internal static class Water
{
    /// <summary>The relaxation times would be infinite at this many degrees below 0 °C.</summary>
    private const double CriticalC = 134.2;

    /// <summary>Each has the strength a·exp(−b·T) and the time c·exp(d/(T + Tc)) in seconds.</summary>
    private static readonly (double A, double B, double C, double D)[] Relaxations = [(81.11, 4.434e-3, 1.302e-13, 662.7), (2.025, 1.073e-2, 1.012e-14, 608.9)];

    public static Complex RefractiveIndex(double frequencyHz, double temperatureC)
    {
        Complex permittivity = 87.914 + temperatureC * (-0.40440 + temperatureC * (9.5873e-4 - 1.3280e-6 * temperatureC));
        foreach (var (a, b, c, d) in Relaxations)
        {
            var lag = new Complex(0, 2 * Math.PI * frequencyHz * c * Math.Exp(d / (temperatureC + CriticalC)));
            permittivity += a * Math.Exp(-b * temperatureC) * lag / (1 - lag);
        }

        return Complex.Sqrt(permittivity);
    }
}
