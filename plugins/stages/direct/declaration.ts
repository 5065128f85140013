import { declareStage, literalsMetric, styleOption, timingOption, z } from 'rubato-eda';

export const directStage = declareStage({
  name: 'direct',
  summary: 'Synthesise a free-choice net from the order and the separations of its events, with no state graph',
  needs: ['net'],
  gives: ['net', 'logic'],
  engines: ['synthesiser'],
  options: z.object({ timing: timingOption, style: styleOption }),
  metrics: literalsMetric,
});
