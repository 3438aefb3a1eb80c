namespace DisdroNet.Core;

internal static class Limits
{
    /// <param name="name">Starts the message, and carries the unit.</param>
    /// <exception cref="BadInputException">The value is outside the range, or is not a number.</exception>
    public static void Require(double value, string name, double least, double most)
    {
        if (!(value >= least && value <= most))
        {
            throw new BadInputException($"{name} must be from {least} to {most}, and {value} is not.");
        }
    }
}
