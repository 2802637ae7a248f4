import { createContext, type Context } from 'react';
import { BUILT_IN_THEMES, type Theme } from '../themes/theme.js';
import { Places } from './places.js';

export const ThemeContext: Context<Theme> = createContext<Theme>(BUILT_IN_THEMES.default);
export const PlacesContext: Context<Places> = createContext(new Places());
